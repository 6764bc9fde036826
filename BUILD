exports_files([
    ".clang-tidy",
    "MODULE.bazel",
    "pyproject.toml",
])

filegroup(
    name = "manual",
    srcs = ["README.md"] + glob(["docs/**"]),
    visibility = ["//tools:__subpackages__"],
)
