load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

package(default_visibility = ["//solvers/auto:__subpackages__"])

stratopt_library(
    name = "answer",
    deps = [
        ":subproblem",
        "//solvers/auto:context",
    ],
)

stratopt_library(
    name = "frame",
    header_only = True,
    deps = ["//models:box"],
)

stratopt_library(
    name = "lattice",
    deps = [
        ":merit",
        "//models:region",
    ],
)

stratopt_library(
    name = "merit",
    deps = [
        ":output_models",
        "//models:region",
        "//sampling:quantiles",
        "//solvers/core:intervals",
    ],
)

stratopt_library(
    name = "opening",
    deps = [":setting"],
)

stratopt_library(
    name = "output_models",
    deps = [
        ":composite_model",
        ":response_model",
        "//solvers/auto:oracle",
        "//solvers/core:failure_record",
        "@abseil-cpp//absl/functional:function_ref",
    ],
)

stratopt_library(
    name = "probes",
    deps = [
        ":lattice",
        ":subproblem",
        ":trust_region",
        "//base:principal_axes",
    ],
)

stratopt_library(
    name = "response_model",
    deps = [
        ":frame",
        "//models:quadratic_model",
        "//models:surrogate",
        "//models:term_variances",
        "//solvers/auto:constants",
        "//solvers/auto:design_point",
        "//solvers/auto:noise_profile",
    ],
)

stratopt_library(
    name = "rounds",
    deps = [
        ":probes",
        ":trust_region",
        "//base:principal_axes",
        "//solvers/auto:ellipsoid",
    ],
)

stratopt_library(
    name = "setting",
    deps = [
        ":answer",
        "//solvers/auto:context",
    ],
)

stratopt_library(
    name = "sqp_search",
    deps = [
        ":opening",
        ":probes",
        ":rounds",
        "//models:region",
        "//models:surrogate",
        "//solvers/auto:context",
        "//solvers/auto:earlier",
    ],
)

stratopt_library(
    name = "subproblem",
    deps = [
        ":lattice",
        ":merit",
        "//base:principal_axes",
        "//models:region",
    ],
)

stratopt_library(
    name = "trust_region",
    deps = [":setting"],
)

stratopt_test(
    name = "constrained_test",
    size = "medium",
    deps = [
        "//solvers:testing",
        "//solvers/auto",
    ],
)

stratopt_library(
    name = "composite_model",
    deps = [
        ":response_model",
        ":scenario_planes",
        "//sampling:quantiles",
        "//solvers/auto:archive",
        "//solvers/auto:context",
        "//solvers/auto:ellipsoid",
        "//solvers/auto:oracle",
        "//solvers/core:statistics",
    ],
)

stratopt_library(
    name = "scenario_planes",
    deps = [
        "//problems:expression",
        "//solvers/auto:design_point",
        "//solvers/auto:ellipsoid",
    ],
)
