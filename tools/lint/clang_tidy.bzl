"""An aspect that runs clang-tidy once per source file, as a cached action."""

load("@rules_cc//cc/common:cc_info.bzl", "CcInfo")

_COMMAND = """
stamp="$1"; shift
clang-tidy-22 --quiet "$@" >"$stamp" 2>&1 || { cat "$stamp" >&2; exit 1; }
"""

def _compiler_flags(ctx, context):
    flags = ctx.actions.args()
    flags.add_all(["-xc++", "-std=c++20"])
    flags.add_all(context.defines, format_each = "-D%s")
    flags.add_all(context.includes, before_each = "-I")
    flags.add_all(context.quote_includes, before_each = "-iquote")
    flags.add_all(context.system_includes, before_each = "-isystem")

    # Highway compiles a kernel once per instruction set; one is enough to lint.
    flags.add("-DHWY_COMPILE_ONLY_STATIC")

    # Skips the bodies of templates that are never used, which halves the time.
    flags.add_all(["-fdelayed-template-parsing", "-w"])
    return flags

def _clang_tidy(target, ctx):
    if CcInfo not in target or target.label.workspace_name:
        return []
    context = target[CcInfo].compilation_context

    # Headers are checked through the sources that include them.
    sources = getattr(ctx.rule.files, "srcs", [])
    stamps = []
    for source in [source for source in sources if source.extension == "cc" and source.is_source]:
        stamp = ctx.actions.declare_file("{}.{}.tidy".format(target.label.name, source.basename))
        ctx.actions.run_shell(
            command = _COMMAND,
            arguments = [
                stamp.path,
                "--config-file=" + ctx.file._config.path,
                source.path,
                "--",
                _compiler_flags(ctx, context),
            ],
            inputs = depset(sources + [ctx.file._config], transitive = [context.headers]),
            outputs = [stamp],
            mnemonic = "ClangTidy",
            progress_message = "Linting " + source.short_path,
            use_default_shell_env = True,
        )
        stamps.append(stamp)
    return [OutputGroupInfo(clang_tidy = depset(stamps))]

clang_tidy = aspect(
    implementation = _clang_tidy,
    attrs = {"_config": attr.label(default = "//:.clang-tidy", allow_single_file = True)},
)
