load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

stratopt_library(
    name = "adadfo",
    visibility = ["//visibility:public"],
    deps = [
        ":gradient",
        ":line_search",
        ":options",
        "//base:status_macros",
        "//solvers:solver",
        "//solvers/core:definition",
    ],
)

stratopt_library(
    name = "options",
    header_only = True,
    visibility = ["//visibility:public"],
)

stratopt_library(
    name = "gradient",
    deps = [
        ":options",
        "//models:box",
        "//sampling:cor_cfd",
        "//solvers/core:search",
    ],
)

stratopt_library(
    name = "line_search",
    deps = [
        ":options",
        "//models:box",
        "//solvers/core:search",
    ],
)

stratopt_test(
    name = "adadfo_test",
    deps = [
        ":adadfo",
        "//solvers:testing",
    ],
)
