load("//tools/build:defs.bzl", "stratopt_library")

stratopt_library(
    name = "mpi_cluster",
    visibility = ["//tools:__pkg__"],
    deps = [
        "//tools/cli:cluster",
        "@mpi",
    ],
)
