"""Keeps dependencies pointing one way.

Visibility enforces this for private targets. It cannot for public ones, since
Bazel has no way to say "everyone but //sampling", so libraries are checked here.
"""

_LIBRARY = ["//base:", "//sampling:", "//models:", "//problems", "//solvers"]
_SHARED = _LIBRARY + ["//experiments:", "//readers$", "//reports$"]

_MAY_DEPEND_ON = {
    "base": [],
    "experiments": _LIBRARY,
    "models": ["//base:"],
    "problems": ["//base:", "//sampling:"],
    "python": _SHARED,
    "readers": _LIBRARY,
    "reports": _LIBRARY + ["//experiments:"],
    "sampling": ["//base:"],
    "solvers": ["//base:", "//sampling:", "//models:", "//problems:expression$", "//problems:point_text$", "//problems:problem$", "//problems:question$", "//problems:scenario$"],
    "tools": _SHARED,
}

def check_layering(package, name, deps):
    """Fails if a library depends on a layer that is not below it.

    Args:
      package: The library's package.
      name: The library.
      deps: Its dependencies, as written.
    """
    layer = package.split("/")[0]
    if layer not in _MAY_DEPEND_ON:
        return
    allowed = _MAY_DEPEND_ON[layer] + [":", "@", "//" + layer]
    for dep in deps:
        if not any([(dep + "$").startswith(prefix) for prefix in allowed]):
            fail("//{}:{} may not depend on {}; see docs/development.md".format(package, name, dep))
