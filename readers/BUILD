load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

stratopt_library(
    name = "table",
    visibility = ["//tools/build:above_solvers"],
    deps = [
        ":cell",
        ":headings",
        ":layout",
        ":records",
        ":sheet",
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
        ":headings",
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
        ":data",
        ":table",
        "//base:testing",
    ],
)

stratopt_library(
    name = "call_columns",
    visibility = ["//tools/build:above_solvers"],
    deps = [
        ":headings",
        ":table",
        "//base:status_macros",
        "//problems:problem",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "earlier_calls",
    visibility = ["//tools/build:above_solvers"],
    deps = [
        ":call_columns",
        ":headings",
        ":table",
        "//base:status_macros",
        "//base:text",
        "//problems:point_text",
        "//problems:problem",
        "//problems:question",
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
        ":headings",
        ":observed_columns",
        ":records",
        ":sheet",
        ":table",
        "//base:status_macros",
        "//base:text_file",
        "//problems:problem",
        "@abseil-cpp//absl/status",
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
        ":candidate_rows",
        ":cell",
        ":headings",
        ":layout",
        ":records",
        ":table",
        "//base:status_macros",
        "//base:text",
        "//base:text_file",
        "//problems:parser",
        "//problems:problem",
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

stratopt_library(
    name = "headings",
    visibility = ["//tools/build:above_solvers"],
    deps = ["@abseil-cpp//absl/strings"],
)

stratopt_library(
    name = "sheet",
    deps = [
        ":cell",
        ":headings",
        ":layout",
        ":records",
        "//base:status_macros",
        "//base:text",
        "@abseil-cpp//absl/functional:function_ref",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "data",
    visibility = ["//tools/build:above_solvers"],
    deps = [
        ":headings",
        ":row_order",
        ":table",
        "//base:status_macros",
        "//base:text",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
    ],
)

stratopt_library(
    name = "row_order",
    deps = [
        "//base:text",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "observed_columns",
    deps = [
        ":cell",
        ":headings",
        ":layout",
        ":records",
        ":row_order",
        "//base:status_macros",
        "//base:text",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "candidate_rows",
    deps = [
        ":cell",
        ":headings",
        ":layout",
        ":records",
        "//base:status_macros",
        "//base:text",
        "//problems:parser",
        "//solvers:options",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)
