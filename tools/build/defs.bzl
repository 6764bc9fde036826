"""The macros that every stratopt target is declared with."""

load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library", "cc_test")
load(":layers.bzl", "check_layering")

# Fusing a multiply with an add changes the last bit from one CPU to the next.
_COPTS = ["-std=c++20", "-ffp-contract=off"]

def stratopt_library(name, header_only = False, srcs = None, hdrs = None, deps = [], **kwargs):
    """Declares `name`.h and `name`.cc, included as "stratopt/<package>/<name>.h".

    Args:
      name: The target, and the stem of its files.
      header_only: Whether there is no source file.
      srcs: Replaces the default source.
      hdrs: Replaces the default header.
      deps: As in cc_library, within the layering of layers.bzl.
      **kwargs: Passed to cc_library.
    """
    check_layering(native.package_name(), name, deps)
    cc_library(
        name = name,
        srcs = srcs or ([] if header_only else [name + ".cc"]),
        hdrs = [name + ".h"] if hdrs == None else hdrs,
        copts = _COPTS,
        include_prefix = "stratopt/" + native.package_name(),
        linkstatic = True,
        deps = deps,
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
