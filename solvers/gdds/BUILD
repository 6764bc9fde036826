# GDDS, a direct search.

load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_library", "stratopt_test")

stratopt_library(
    name = "gdds",
    visibility = ["//visibility:public"],
    deps = [
        ":options",
        ":parts",
        "//solvers:solver",
        "//solvers/common",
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
        "gdds",
        "options",
    ],
    deps = [
        ":options",
        "//base:option_table",
        "//base:status_macros",
        "//base:text",
        "//models:positive_span",
        "//solvers/space",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "gdds_test",
    deps = [
        ":gdds",
        "//base:command_line",
        "//solvers:testing",
        "//solvers/run:search",
    ],
)
