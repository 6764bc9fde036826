load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

stratopt_library(
    name = "table",
    visibility = ["//tools/build:above_solvers"],
    deps = [
        ":cell",
        ":layout",
        ":records",
        "//base:status_macros",
        "//base:text",
        "//base:text_file",
        "//problems:point_text",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "cell",
    deps = [
        "//base:text",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "layout",
    deps = [
        ":cell",
        ":records",
        "//base:status_macros",
        "//base:text",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "records",
    deps = [
        ":cell",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "table_test",
    deps = [
        ":table",
        "//base:testing",
    ],
)

stratopt_library(
    name = "call_columns",
    visibility = ["//tools/build:above_solvers"],
    deps = [
        ":table",
        "//base:status_macros",
        "//base:text",
        "//problems:problem",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "earlier_calls",
    visibility = ["//tools/build:above_solvers"],
    deps = [
        ":call_columns",
        ":table",
        "//base:status_macros",
        "//base:text",
        "//problems:point_text",
        "//problems:problem",
        "//solvers:options",
        "//solvers/journal:history",
        "//solvers/journal:reader",
        "//solvers/journal:settings",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "earlier_calls_test",
    deps = [
        ":earlier_calls",
        "//base:testing",
    ],
)

stratopt_library(
    name = "input_spec",
    visibility = ["//tools/build:above_solvers"],
    deps = [
        "//base:status_macros",
        "//base:text",
        "//sampling:distributions",
        "//sampling:marginal",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "input_spec_test",
    deps = [
        ":input_spec",
        "//base:testing",
    ],
)

stratopt_library(
    name = "observations",
    visibility = ["//tools/build:above_solvers"],
    deps = [
        ":table",
        "//base:status_macros",
        "//base:text",
        "//base:text_file",
        "//problems:problem",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "observations_test",
    deps = [
        ":observations",
        "//base:testing",
        "@abseil-cpp//absl/status:statusor",
    ],
)

stratopt_library(
    name = "candidates",
    visibility = ["//tools/build:above_solvers"],
    deps = [
        ":layout",
        ":records",
        ":table",
        "//base:status_macros",
        "//base:text",
        "//base:text_file",
        "//problems:problem",
        "//solvers:options",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "candidates_test",
    deps = [
        ":candidates",
        "//base:testing",
    ],
)
