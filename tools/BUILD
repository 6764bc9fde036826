load("//tools/build:defs.bzl", "stratopt_binary")

stratopt_binary(
    name = "stratopt",
    visibility = ["//visibility:public"],
    deps = ["//tools/cli:run"],
)
