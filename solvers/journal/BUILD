load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

package(default_visibility = ["//tools/build:above_models"])

stratopt_library(
    name = "contents",
    deps = [
        ":format",
        ":reader",
        "//base:status_macros",
        "//base:text",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "format",
    deps = [
        "//base:crc32",
        "//base:text",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "journal",
    deps = [
        ":contents",
        ":format",
        ":locked_file",
        ":reader",
        "//base:descriptor",
        "//base:status_macros",
        "//base:text",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "settings",
    deps = [
        ":format",
        "//base:text",
        "//base:version",
        "//problems:problem",
        "//sampling:stream",
        "//solvers:names",
        "//solvers:options",
        "//solvers:problem_options",
        "//solvers:run_options",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "reader",
    deps = [
        ":format",
        "//base:status_macros",
        "//base:text",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "history",
    deps = [
        ":format",
        ":reader",
        "//base:name_list",
        "//base:status_macros",
        "//base:text",
        "//problems:problem",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "journal_test",
    deps = [
        ":history",
        ":journal",
        "//base:testing",
    ],
)

stratopt_library(
    name = "locked_file",
    linkopts = ["-pthread"],
    deps = [
        "//base:descriptor",
        "//base:status_macros",
        "@abseil-cpp//absl/status:statusor",
    ],
)
