"""An aspect that runs clang-tidy once per translation unit, as a cached action."""

load("@rules_cc//cc/common:cc_info.bzl", "CcInfo")
load("//tools/build:defs.bzl", "TranslationUnitInfo")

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

def _translation_units(ctx):
    """The sources of each. Headers are checked through those that include them."""
    units = []
    for target in getattr(ctx.rule.attr, "srcs", []):
        if TranslationUnitInfo in target:
            units.append(target[TranslationUnitInfo].sources)
        else:
            units += [[file] for file in target.files.to_list() if file.extension == "cc" and file.is_source]
    return units

def _clang_tidy(target, ctx):
    if CcInfo not in target or target.label.workspace_name:
        return []
    context = target[CcInfo].compilation_context

    stamps = []
    for sources in _translation_units(ctx):
        stamp = ctx.actions.declare_file("{}.{}.tidy".format(target.label.name, sources[-1].basename))
        earlier = ctx.actions.args().add_all(sources[:-1], before_each = "-include")
        ctx.actions.run_shell(
            command = _COMMAND,
            arguments = [
                stamp.path,
                "--config-file=" + ctx.file._config.path,
                sources[-1].path,
                "--",
                _compiler_flags(ctx, context),
                earlier,
            ],
            inputs = depset(sources + [ctx.file._config], transitive = [context.headers]),
            outputs = [stamp],
            mnemonic = "ClangTidy",
            progress_message = "Linting " + sources[-1].short_path,
            use_default_shell_env = True,
        )
        stamps.append(stamp)
    return [OutputGroupInfo(clang_tidy = depset(stamps))]

clang_tidy = aspect(
    implementation = _clang_tidy,
    attrs = {"_config": attr.label(default = "//:.clang-tidy", allow_single_file = True)},
)
