load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

INTERNAL = ["//tools/build:above_sampling"]

PUBLIC = ["//visibility:public"]

stratopt_library(
    name = "mix", header_only = True, visibility = INTERNAL,
)

stratopt_library(
    name = "philox",
    deps = ["@highway//:hwy"],
)

stratopt_library(
    name = "quantiles", visibility = PUBLIC,
    deps = ["@highway//:hwy"],
)

stratopt_library(
    name = "stream", visibility = PUBLIC,
    deps = [
        ":mix",
        ":philox",
        ":quantiles",
    ],
)

stratopt_library(
    name = "estimate", visibility = PUBLIC,
)

stratopt_library(
    name = "stratifier", visibility = PUBLIC,
    deps = [
        ":estimate",
        "//base:status_macros",
        "@abseil-cpp//absl/status",
    ],
)

stratopt_library(
    name = "iid_sampler", visibility = PUBLIC,
    deps = [
        ":estimate",
        ":stratifier",
        ":stream",
    ],
)

stratopt_library(
    name = "nested_grid", visibility = PUBLIC,
    deps = [
        ":estimate",
        ":stratifier",
        ":stream",
    ],
)

stratopt_library(
    name = "sampler", visibility = PUBLIC,
    deps = [
        ":iid_sampler",
        ":nested_grid",
        ":stratifier",
    ],
)

stratopt_library(
    name = "adaptive_rule", visibility = PUBLIC,
    deps = [":estimate"],
)

stratopt_library(
    name = "input_map", visibility = PUBLIC,
    deps = [
        "//base:status_macros",
        "@abseil-cpp//absl/status",
    ],
)

stratopt_library(
    name = "parameter_checks", header_only = True,
    deps = [
        "//base:status_macros",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "marginal", visibility = PUBLIC,
    deps = [
        ":input_map",
        ":parameter_checks",
        ":quantiles",
        "//base:status_macros",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "philox_test",
    deps = [
        ":philox",
        "//base:testing",
        "@highway//:hwy",
    ],
)

stratopt_test(
    name = "quantiles_test",
    deps = [
        ":quantiles",
        ":stream",
        "//base:testing",
        "@boost.math",
        "@highway//:hwy",
    ],
)

stratopt_test(
    name = "stream_test",
    deps = [
        ":estimate",
        ":mix",
        ":stream",
        "//base:testing",
    ],
)

stratopt_test(
    name = "estimate_test",
    deps = [
        ":estimate",
        "//base:testing",
    ],
)

stratopt_test(
    name = "nested_grid_test",
    deps = [
        ":nested_grid",
        "//base:testing",
        "@rapidcheck",
    ],
)

stratopt_test(
    name = "adaptive_rule_test",
    deps = [
        ":adaptive_rule",
        "//base:testing",
    ],
)

stratopt_test(
    name = "marginal_test",
    deps = [
        ":marginal",
        ":stream",
        "//base:testing",
    ],
)
