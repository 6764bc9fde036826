load("//tools/build:defs.bzl", "stratopt_binary", "stratopt_library")

# The libraries are built and linted with everything else. The programs need
# --config=fuzz; see docs/development.md.

stratopt_library(
    name = "fuzz",
    header_only = True,
    deps = ["@abseil-cpp//absl/strings"],
)

stratopt_library(
    name = "data",
    hdrs = [],
    alwayslink = True,
    deps = [
        ":fuzz",
        "//base:text_file",
        "//tools/data:table",
    ],
)

stratopt_library(
    name = "inputs",
    hdrs = [],
    alwayslink = True,
    deps = [
        ":fuzz",
        "//tools/cli:input_spec",
    ],
)

stratopt_library(
    name = "journal",
    hdrs = [],
    alwayslink = True,
    deps = [
        ":fuzz",
        "//base:crc32",
        "//solvers/journal:contents",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

stratopt_library(
    name = "replies",
    hdrs = [],
    alwayslink = True,
    deps = [
        ":fuzz",
        "//base:text",
        "//problems/simulator:reply",
    ],
)

stratopt_library(
    name = "settings",
    hdrs = [],
    alwayslink = True,
    deps = [
        ":fuzz",
        "//benchmarks/experiment:variants",
    ],
)

stratopt_library(
    name = "entry",
    hdrs = [],
    alwayslink = True,
    deps = [":fuzz"],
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
    "data",
    "inputs",
    "journal",
    "replies",
    "settings",
]]
