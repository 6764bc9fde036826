"""The macros that every stratopt target is declared with."""

load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library", "cc_test")
load(":layers.bzl", "check_layering")

# Fusing a multiply with an add changes the last bit from one CPU to the next.
_COPTS = ["-std=c++20", "-ffp-contract=off"]

TranslationUnitInfo = provider("The sources that one generated file joins.", fields = ["sources"])

# The compiler's messages name the sources, but GCC then takes them for headers.
_JOIN = """
unit="$1"; shift
{
  printf '#ifndef __clang__\\n#pragma GCC diagnostic ignored "-Wsubobject-linkage"\\n#endif\\n'
  for source; do echo "#line 1 \\"$source\\""; cat "$source"; done
} >"$unit"
"""

def _translation_unit(ctx):
    unit = ctx.actions.declare_file(ctx.label.name + ".cc")
    ctx.actions.run_shell(
        command = _JOIN,
        arguments = [unit.path] + [source.path for source in ctx.files.srcs],
        inputs = ctx.files.srcs,
        outputs = [unit],
        mnemonic = "JoinSources",
    )
    return [DefaultInfo(files = depset([unit])), TranslationUnitInfo(sources = ctx.files.srcs)]

translation_unit = rule(
    doc = "Joins sources, so that Eigen's templates are read and compiled once for them all.",
    implementation = _translation_unit,
    attrs = {"srcs": attr.label_list(allow_files = [".cc"])},
)

def stratopt_library(name, header_only = False, modules = None, srcs = None, hdrs = None, deps = [], **kwargs):
    """Declares `name`.h and `name`.cc, included as "stratopt/<package>/<name>.h".

    Several sources are compiled as one, so their private names must differ.

    Args:
      name: The target, and the stem of its files.
      header_only: Whether there is no source file.
      modules: Replaces that stem by several, each of a header and any source.
      srcs: Replaces the default source.
      hdrs: Replaces the default header.
      deps: As in cc_library, within the layering of layers.bzl.
      **kwargs: Passed to cc_library.
    """
    check_layering(native.package_name(), name, deps)
    if modules:
        hdrs = [module + ".h" for module in modules]
        srcs = native.glob([module + ".cc" for module in modules], allow_empty = True)
    elif srcs == None:
        srcs = [] if header_only else [name + ".cc"]
    if len(srcs) > 1:
        translation_unit(name = name + "_sources", srcs = srcs, visibility = ["//visibility:private"])
        srcs = [name + "_sources"]
    cc_library(
        name = name,
        srcs = srcs,
        hdrs = [name + ".h"] if hdrs == None else hdrs,
        copts = _COPTS,
        include_prefix = "stratopt/" + native.package_name(),
        linkstatic = True,
        deps = deps,
        **kwargs
    )

def stratopt_folder(name, exclude = [], **kwargs):
    """Declares a private library of every file in the package but the tests.

    Args:
      name: The target.
      exclude: The stems of files that have targets of their own.
      **kwargs: Passed to stratopt_library.
    """
    others = [stem + ".*" for stem in exclude] + ["*_test.cc"]
    stratopt_library(
        name = name,
        srcs = native.glob(["*.cc"], exclude = others, allow_empty = True),
        hdrs = native.glob(["*.h"], exclude = others),
        **kwargs
    )

def stratopt_binary(name, srcs = None, **kwargs):
    """Declares a program built from `name`.cc."""
    cc_binary(name = name, srcs = [name + ".cc"] if srcs == None else srcs, copts = _COPTS, **kwargs)

def stratopt_test(name, deps, size = "small", **kwargs):
    """Declares a GoogleTest program built from `name`.cc."""
    cc_test(
        name = name,
        srcs = [name + ".cc"],
        # Optimising the test macros takes far longer than running them.
        copts = _COPTS + ["-O0"],
        env = {"RC_PARAMS": "seed=1"},
        size = size,
        deps = deps + ["@googletest//:gtest_main"],
        **kwargs
    )

def _link_to_program(ctx):
    program = ctx.executable.program
    ctx.actions.symlink(output = ctx.outputs.executable, target_file = program, is_executable = True)
    runfiles = ctx.runfiles(files = [program] + ctx.files.data)
    for target in ctx.attr.data + [ctx.attr.program]:
        runfiles = runfiles.merge(target[DefaultInfo].default_runfiles)
    return [DefaultInfo(runfiles = runfiles)]

_PROGRAM_ATTRS = {
    "data": attr.label_list(allow_files = True),
    "program": attr.label(allow_files = True, executable = True, cfg = "target", mandatory = True),
}

program_test = rule(
    doc = "Runs a script or a built program as a test, on any Bazel version.",
    implementation = _link_to_program,
    attrs = _PROGRAM_ATTRS,
    test = True,
)

program_alias = rule(
    doc = "Gives a program another name and its own `args`.",
    implementation = _link_to_program,
    attrs = _PROGRAM_ATTRS,
    executable = True,
)
