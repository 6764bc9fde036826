load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

stratopt_library(
    name = "auto",
    visibility = ["//visibility:public"],
    deps = [
        ":newton_group",
        ":options",
        "//solvers:solver",
        "//solvers/core:definition",
    ],
)

stratopt_library(
    name = "options",
    header_only = True,
)

stratopt_library(
    name = "constants",
    header_only = True,
)

stratopt_library(
    name = "fold",
    deps = ["//models:box"],
)

stratopt_library(
    name = "metric",
    deps = [
        "//models:box",
        "//sampling:stream",
    ],
)

stratopt_library(
    name = "newton_group",
    deps = [
        ":constants",
        ":fold",
        ":metric",
        ":options",
        ":reading",
        ":smoothness",
        "//solvers/core:search",
    ],
)

stratopt_library(
    name = "reading",
    deps = [
        "//solvers/core:sample",
        "@eigen",
    ],
)

stratopt_test(
    name = "auto_test",
    deps = [
        ":auto",
        ":fold",
        "//solvers:testing",
    ],
)

stratopt_library(
    name = "smoothness",
    deps = ["//solvers/core:sample"],
)
