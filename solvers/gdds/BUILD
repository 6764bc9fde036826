load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

stratopt_library(
    name = "gdds",
    visibility = ["//visibility:public"],
    deps = [
        ":option_list",
        ":options",
        "//solvers:solver",
        "//solvers/core:checkpoint",
        "//solvers/core:definition",
        "//solvers/core:mesh_directions",
    ],
)

stratopt_library(
    name = "options",
    header_only = True,
    visibility = ["//visibility:public"],
)

stratopt_library(
    name = "option_list",
    deps = [
        ":options",
        "//base:option_table",
        "//base:status_macros",
        "//base:text",
        "//models:positive_span",
        "//solvers/core:search_space",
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
        "//solvers/core:definition",
    ],
)
