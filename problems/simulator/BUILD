load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

stratopt_library(
    name = "simulator",
    visibility = ["//tools/build:above_solvers"],
    deps = [
        ":file_protocol",
        ":lines_protocol",
        ":options",
        "//problems:scenario",
    ],
)

stratopt_library(
    name = "subprocess",
    deps = [
        "//base:descriptor",
        "//base:status_macros",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "reply",
    visibility = ["//tools/fuzz:__pkg__"],
    deps = [
        "//base:status_macros",
        "//base:text",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "supervisor",
    deps = [
        ":options",
        ":reply",
        ":subprocess",
        "//base:status_macros",
        "//base:text",
        "//problems:scenario",
        "@abseil-cpp//absl/functional:function_ref",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "lines_protocol",
    deps = [
        ":options",
        ":reply",
        ":subprocess",
        ":supervisor",
        "//base:status_macros",
        "//base:text",
        "//problems:scenario",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "options",
    header_only = True,
    visibility = ["//tools/build:above_solvers"],
)

stratopt_library(
    name = "file_protocol",
    deps = [
        ":options",
        ":reply",
        ":supervisor",
        "//base:descriptor",
        "//base:status_macros",
        "//base:text",
        "//problems:scenario",
        "@abseil-cpp//absl/cleanup",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "reply_test",
    deps = [
        ":reply",
        "//base:testing",
    ],
)
