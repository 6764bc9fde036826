load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_test")

stratopt_folder(
    name = "readers",
    visibility = ["//tools/build:above_solvers"],
    deps = [
        "//base:status_macros",
        "//base:text",
        "//base:text_file",
        "//problems:expression",
        "//problems:point_text",
        "//problems:problem",
        "//problems:question",
        "//sampling:distributions",
        "//sampling:marginal",
        "//solvers:options",
        "//solvers/journal",
        "//solvers/settings",
        "@abseil-cpp//absl/functional:function_ref",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_test(
    name = "table_test",
    deps = [
        ":readers",
        "//base:testing",
    ],
)

stratopt_test(
    name = "earlier_calls_test",
    deps = [
        ":readers",
        "//base:testing",
    ],
)

stratopt_test(
    name = "input_spec_test",
    deps = [
        ":readers",
        "//base:testing",
    ],
)

stratopt_test(
    name = "observations_test",
    deps = [
        ":readers",
        "//base:testing",
        "@abseil-cpp//absl/status:statusor",
    ],
)

stratopt_test(
    name = "candidates_test",
    deps = [
        ":readers",
        "//base:testing",
    ],
)
