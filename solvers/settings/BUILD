# Declares each option once, for the flags, Python and the journal.

load("//tools/build:defs.bzl", "stratopt_folder")

package(default_visibility = ["//tools/build:above_models"])

stratopt_folder(
    name = "settings",
    deps = [
        "//base:crc32",
        "//base:name_list",
        "//base:option_table",
        "//base:status_macros",
        "//base:text",
        "//base:version",
        "//problems:expression",
        "//problems:point_text",
        "//problems:problem",
        "//problems:question",
        "//sampling:sampler",
        "//sampling:stream",
        "//solvers:options",
        "//solvers/journal:format",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)
