load("//tools/build:defs.bzl", "stratopt_binary", "stratopt_library")

stratopt_library(
    name = "convert",
    deps = [
        "@abseil-cpp//absl/status:statusor",
        "@pybind11",
        "@python_headers",
    ],
)

stratopt_library(
    name = "call_log",
    deps = [
        ":convert",
        "//solvers:result",
        "@pybind11",
    ],
)

stratopt_library(
    name = "journals",
    deps = [
        ":convert",
        "//solvers/journal:format",
        "//solvers/journal:history",
        "//solvers/journal:reader",
        "@pybind11",
    ],
)

stratopt_library(
    name = "session",
    deps = [
        ":call_log",
        ":convert",
        "//problems:problem",
        "//solvers:options",
    ],
)

stratopt_library(
    name = "specs",
    deps = [
        ":call_log",
        ":convert",
        ":session",
        "//base:command_line",
        "//base:status_macros",
        "//base:text",
        "//experiments:experiment",
        "//experiments:variants",
        "//problems:catalogue",
        "//problems:point_text",
        "//problems:test_problem",
        "//readers:earlier_calls",
        "//readers:observations",
        "//solvers:names",
        "//solvers:options",
        "//solvers:problem_options",
        "//solvers:run_options",
        "@abseil-cpp//absl/strings",
        "@pybind11",
    ],
)

stratopt_library(
    name = "bindings",
    srcs = [
        "choices.cc",
        "runs.cc",
        "sampling.cc",
    ],
    deps = [
        ":call_log",
        ":convert",
        ":journals",
        ":outcomes",
        ":session",
        ":specs",
        "//base:output_file",
        "//base:status_macros",
        "//base:text",
        "//base:version",
        "//experiments:metrics",
        "//experiments:variants",
        "//readers:input_spec",
        "//reports:comparison_files",
        "//reports:comparison_page",
        "//reports:diagnosis_text",
        "//reports:frontier_report",
        "//reports:result_text",
        "//reports:run_page",
        "//reports:selection_report",
        "//sampling:copula",
        "//sampling:cor_cfd",
        "//sampling:multivariate_normal",
        "//sampling:pca_map",
        "//sampling:sampler",
        "//solvers:ask_tell",
        "//solvers:diagnosis",
        "//solvers:evaluate",
        "//solvers:frontier",
        "//solvers:run_solver",
        "//solvers:select",
        "//solvers:timed_budget",
        "//solvers/core:definition",
        "@abseil-cpp//absl/status:statusor",
        "@pybind11",
    ],
)

stratopt_binary(
    name = "_core.so",
    srcs = ["module.cc"],
    additional_linker_inputs = ["exports.lds"],
    linkopts = [
        # Where the wheel keeps Abseil and Highway.
        "-Wl,--disable-new-dtags,-rpath,$$ORIGIN/_command/lib",
        "-Wl,--version-script=$(location exports.lds)",
    ],
    linkshared = True,
    visibility = ["//python:__pkg__"],
    deps = [":bindings"],
)

stratopt_library(
    name = "outcomes",
    deps = [
        ":call_log",
        ":convert",
        ":session",
        "//problems:problem",
        "//solvers:options",
        "//solvers:result",
        "@pybind11",
    ],
)
