load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

package(default_visibility = ["//tools/build:above_solvers"])

stratopt_library(
    name = "axis",
    deps = ["@abseil-cpp//absl/strings:str_format"],
)

stratopt_library(
    name = "comparison_files",
    deps = [
        ":comparison_page",
        ":csv",
        ":json",
        "//base:output_file",
        "//base:text",
        "//experiments:metrics",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "comparison_page",
    deps = [
        ":page",
        ":plot",
        "//experiments:metrics",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "json",
    header_only = True,
    deps = ["@nlohmann_json//:json"],
)

stratopt_library(
    name = "page",
    deps = [
        ":plot",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "plot",
    deps = [
        ":axis",
        "//experiments:bootstrap",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "run_page",
    deps = [
        ":calibration_report",
        ":call_map",
        ":decision_report",
        ":page",
        ":result_text",
        "//problems:problem",
        "//solvers:options",
        "//solvers:result",
    ],
)

stratopt_test(
    name = "plot_test",
    deps = [
        ":axis",
        ":plot",
        "//base:testing",
    ],
)

stratopt_library(
    name = "csv",
    header_only = True,
    deps = [
        "//base:text",
        "//problems:point_text",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "result_text",
    deps = [
        ":calibration_report",
        ":effects_text",
        ":figures",
        ":json",
        ":points",
        "//base:text",
        "//problems:problem",
        "//solvers:options",
        "//solvers:result",
        "//solvers/core:search_space",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "diagnosis_text",
    deps = [
        ":json",
        "//base:text",
        "//solvers:diagnosis",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "calibration_report",
    deps = [
        ":figures",
        ":json",
        ":page",
        "//problems:problem",
        "//solvers:result",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "figures",
    deps = [
        ":json",
        "//experiments:bootstrap",
        "//solvers:result",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "call_map",
    deps = [
        ":page",
        ":points",
        "//problems:problem",
        "//problems:question",
        "//solvers:result",
    ],
)

stratopt_library(
    name = "decision_report",
    deps = [
        ":effects_text",
        ":figures",
        ":page",
        ":points",
        "//problems:point_text",
        "//problems:problem",
        "//problems:question",
        "//solvers:result",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "effects_text",
    deps = [
        ":figures",
        ":json",
        ":points",
        "//problems:point_text",
        "//problems:problem",
        "//solvers:result",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "frontier_report",
    deps = [
        ":decision_report",
        ":figures",
        ":page",
        ":points",
        ":result_text",
        "//problems:point_text",
        "//solvers:frontier",
        "//solvers/core:verdicts",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "points",
    deps = [
        ":json",
        "//base:text",
        "//problems:point_text",
        "//problems:problem",
        "//solvers:result",
        "//solvers/core:search_space",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "selection_report",
    deps = [
        ":decision_report",
        ":figures",
        ":page",
        ":points",
        ":result_text",
        "//solvers:select",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)
