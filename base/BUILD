load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

package(default_visibility = ["//tools/build:everywhere"])

stratopt_library(
    name = "status_macros",
    header_only = True,
    deps = [
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "version",
    header_only = True,
)

stratopt_library(
    name = "text",
    deps = [
        ":status_macros",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "option_table",
    deps = [
        ":status_macros",
        ":text",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "recipe",
    header_only = True,
    deps = [
        ":option_table",
        ":text",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "testing",
    testonly = True,
    header_only = True,
    deps = [
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@googletest//:gtest",
    ],
)

stratopt_test(
    name = "text_test",
    deps = [
        ":testing",
        ":text",
    ],
)

stratopt_test(
    name = "option_table_test",
    deps = [
        ":option_table",
        ":testing",
    ],
)

stratopt_library(
    name = "text_file",
    deps = [
        ":status_macros",
        "@abseil-cpp//absl/cleanup",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "command_line",
    deps = [
        ":option_table",
        ":status_macros",
        ":text",
        ":text_file",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "text_file_test",
    deps = [
        ":testing",
        ":text_file",
    ],
)

stratopt_library(
    name = "principal_axes",
    deps = ["@eigen"],
)

stratopt_library(
    name = "output_file",
    deps = [
        ":status_macros",
        ":text",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "crc32",
    header_only = True,
    deps = ["@abseil-cpp//absl/strings"],
)

stratopt_library(
    name = "descriptor",
    header_only = True,
)

stratopt_library(
    name = "name_list",
    deps = ["@abseil-cpp//absl/strings"],
)

stratopt_library(
    name = "least",
    header_only = True,
)
