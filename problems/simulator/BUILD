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
        ":family",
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
        ":clash_watch",
        ":options",
        ":reply",
        ":shell_command",
        ":subprocess",
        ":workers",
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
    deps = ["@abseil-cpp//absl/status"],
)

stratopt_library(
    name = "file_protocol",
    deps = [
        ":options",
        ":reply",
        ":scratch_folder",
        ":shell_command",
        ":supervisor",
        "//base:descriptor",
        "//base:output_file",
        "//base:status_macros",
        "//base:text",
        "//base:text_file",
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

stratopt_library(
    name = "scratch_folder",
    deps = [
        "//base:text",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "shell_command",
    deps = ["@abseil-cpp//absl/strings"],
)

stratopt_library(
    name = "family",
    deps = ["@abseil-cpp//absl/strings"],
)

stratopt_library(
    name = "clash_watch",
    visibility = ["//tools/cli:__pkg__"],
    deps = [
        "//base:text",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "workers",
    visibility = ["//tools/cli:__pkg__"],
    deps = [
        ":options",
        ":scratch_folder",
        ":subprocess",
        "//base:descriptor",
        "//base:status_macros",
        "//base:text",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "clash_watch_test",
    deps = [
        ":clash_watch",
        ":scratch_folder",
        "//base:output_file",
        "//base:testing",
    ],
)

stratopt_test(
    name = "shell_command_test",
    deps = [
        ":shell_command",
        "//base:testing",
    ],
)

stratopt_test(
    name = "simulator_test",
    size = "medium",
    deps = [
        ":family",
        ":scratch_folder",
        ":simulator",
        "//base:output_file",
        "//base:testing",
        "//base:text_file",
    ],
)
