load("//tools/build:defs.bzl", "stratopt_library")

# Other names for two targets of //experiments, which released programs use.
[stratopt_library(
    name = name,
    header_only = True,
    visibility = ["//visibility:public"],
    deps = ["//experiments:" + name],
) for name in [
    "experiment",
    "metrics",
]]
