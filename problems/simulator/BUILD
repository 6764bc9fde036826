load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

stratopt_library(
    name = "simulator",
    visibility = ["//visibility:public"],
    deps = [
        ":objective",
        ":options",
        "//base:status_macros",
        "//problems:scenario",
        "@abseil-cpp//absl/status:statusor",
    ],
)

stratopt_library(
    name = "objective",
    visibility = ["//tools/cli:__pkg__"],
    deps = [
        ":file_protocol",
        ":lines_protocol",
        ":options",
        ":supervisor_options",
        "//base:output_file",
        "//base:status_macros",
        "//base:text",
        "//problems:scenario",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "supervisor_options",
    header_only = True,
    visibility = ["//tools/cli:__pkg__"],
    deps = [":options"],
)

stratopt_library(
    name = "subprocess",
    deps = [
        ":family",
        ":spawn_mutex",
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
        ":shell_command",
        ":subprocess",
        ":supervisor_options",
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
        ":supervisor_options",
        "//base:status_macros",
        "//base:text",
        "//problems:scenario",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "options",
    header_only = True,
    visibility = ["//visibility:public"],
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
        ":supervisor_options",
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
        ":spawn_mutex",
        "//base:text",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "shell_command",
    visibility = ["//tools/cli:__pkg__"],
    deps = ["@abseil-cpp//absl/strings"],
)

stratopt_library(
    name = "family",
    deps = ["@abseil-cpp//absl/strings"],
)

stratopt_library(
    name = "workers",
    visibility = ["//tools/cli:__pkg__"],
    deps = [
        ":options",
        ":scratch_folder",
        ":subprocess",
        ":supervisor_options",
        "//base:descriptor",
        "//base:status_macros",
        "//base:text",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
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
        ":objective",
        ":scratch_folder",
        ":simulator",
        "//base:output_file",
        "//base:testing",
        "//base:text_file",
    ],
)

stratopt_library(
    name = "spawn_mutex",
    header_only = True,
)
