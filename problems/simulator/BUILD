load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_library", "stratopt_test")

stratopt_library(
    name = "simulator",
    visibility = ["//visibility:public"],
    deps = [
        ":options",
        ":parts",
        "//base:status_macros",
        "//problems:scenario",
        "@abseil-cpp//absl/status:statusor",
    ],
)

stratopt_folder(
    name = "parts",
    exclude = [
        "simulator",
        "options",
    ],
    visibility = ["//tools:__subpackages__"],
    deps = [
        ":options",
        "//base:descriptor",
        "//base:output_file",
        "//base:status_macros",
        "//base:text",
        "//base:text_file",
        "//problems:scenario",
        "@abseil-cpp//absl/cleanup",
        "@abseil-cpp//absl/functional:function_ref",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "options",
    header_only = True,
    visibility = ["//visibility:public"],
    deps = ["@abseil-cpp//absl/status"],
)

stratopt_test(
    name = "reply_test",
    deps = [
        ":parts",
        "//base:testing",
    ],
)

stratopt_test(
    name = "shell_command_test",
    deps = [
        ":parts",
        "//base:testing",
    ],
)

stratopt_test(
    name = "simulator_test",
    size = "medium",
    deps = [
        ":parts",
        ":simulator",
        "//base:output_file",
        "//base:testing",
        "//base:text_file",
    ],
)
