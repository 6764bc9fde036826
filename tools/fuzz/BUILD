load("//tools/build:defs.bzl", "stratopt_binary", "stratopt_library")

# The libraries are built and linted with everything else. The programs need
# --config=fuzz; see docs/development.md.

stratopt_library(
    name = "fuzz",
    header_only = True,
    deps = ["@abseil-cpp//absl/strings"],
)

stratopt_library(
    name = "constraints",
    hdrs = [],
    deps = [
        ":fuzz",
        "//problems:problem",
        "//solvers/space",
        "@abseil-cpp//absl/strings",
    ],
    alwayslink = True,
)

stratopt_library(
    name = "nomad",
    hdrs = [],
    deps = [
        ":fuzz",
        "//tools/nomad",
    ],
    alwayslink = True,
)

stratopt_library(
    name = "data",
    hdrs = [],
    deps = [
        ":fuzz",
        "//base:text_file",
        "//readers",
    ],
    alwayslink = True,
)

stratopt_library(
    name = "inputs",
    hdrs = [],
    deps = [
        ":fuzz",
        "//readers",
    ],
    alwayslink = True,
)

stratopt_library(
    name = "journal",
    hdrs = [],
    deps = [
        ":fuzz",
        "//base:crc32",
        "//solvers/journal",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
    alwayslink = True,
)

stratopt_library(
    name = "replies",
    hdrs = [],
    deps = [
        ":fuzz",
        "//base:text",
        "//problems/simulator:parts",
    ],
    alwayslink = True,
)

stratopt_library(
    name = "settings",
    hdrs = [],
    deps = [
        ":fuzz",
        "//experiments:variants",
    ],
    alwayslink = True,
)

stratopt_library(
    name = "entry",
    hdrs = [],
    deps = [":fuzz"],
    alwayslink = True,
)

[stratopt_binary(
    name = parser + "_fuzzer",
    srcs = [],
    args = ["-dict=$(rootpath words.dict)"],
    data = ["words.dict"],
    linkopts = ["-fsanitize=fuzzer"],
    tags = ["manual"],
    deps = [
        ":entry",
        parser,
    ],
) for parser in [
    "constraints",
    "data",
    "inputs",
    "journal",
    "nomad",
    "replies",
    "settings",
]]
