# AdaDFO, on Cor-CFD gradients.

load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_library", "stratopt_test")

stratopt_library(
    name = "adadfo",
    visibility = ["//visibility:public"],
    deps = [
        ":options",
        ":parts",
        "//base:status_macros",
        "//solvers:solver",
        "//solvers/evaluation",
        "//solvers/run:search",
    ],
)

stratopt_library(
    name = "options",
    header_only = True,
    visibility = ["//visibility:public"],
)

stratopt_folder(
    name = "parts",
    exclude = [
        "adadfo",
        "options",
    ],
    deps = [
        ":options",
        "//models:box",
        "//sampling:cor_cfd",
        "//solvers/evaluation",
        "//solvers/run:search",
    ],
)

stratopt_test(
    name = "adadfo_test",
    deps = [
        ":adadfo",
        "//solvers:testing",
    ],
)
