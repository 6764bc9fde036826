# Writes and reads the file that records every call.

load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_library", "stratopt_test")

package(default_visibility = ["//tools/build:above_models"])

stratopt_folder(
    name = "journal",
    exclude = ["format"],
    linkopts = ["-pthread"],
    deps = [
        ":format",
        "//base:descriptor",
        "//base:name_list",
        "//base:status_macros",
        "//base:text",
        "//problems:problem",
        "@abseil-cpp//absl/status",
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

stratopt_test(
    name = "journal_test",
    deps = [
        ":journal",
        "//base:testing",
    ],
)
