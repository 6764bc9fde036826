load("//tools/build:defs.bzl", "stratopt_folder", "stratopt_test")

package(default_visibility = ["//tools/build:above_solvers"])

stratopt_folder(
    name = "reports",
    deps = [
        "//base:output_file",
        "//base:text",
        "//experiments:bootstrap",
        "//experiments:metrics",
        "//problems:point_text",
        "//problems:problem",
        "//problems:question",
        "//solvers:diagnosis",
        "//solvers:frontier",
        "//solvers:options",
        "//solvers:result",
        "//solvers:select",
        "//solvers/estimation",
        "//solvers/space",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
        "@nlohmann_json//:json",
    ],
)

stratopt_test(
    name = "plot_test",
    deps = [
        ":reports",
        "//base:testing",
    ],
)
