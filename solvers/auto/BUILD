load("//tools/build:defs.bzl", "stratopt_library", "stratopt_test")

package(default_visibility = ["//solvers/auto:__subpackages__"])

stratopt_library(
    name = "archive",
    deps = [
        ":design_point",
        ":goal",
        "//solvers/core:point_hash",
    ],
)

stratopt_library(
    name = "auto",
    visibility = ["//visibility:public"],
    deps = [
        ":options",
        ":with_constants",
        "//solvers:solver",
    ],
)

stratopt_library(
    name = "batch_fill",
    deps = [
        ":context",
        ":point_set",
    ],
)

stratopt_library(
    name = "box_transformation",
    deps = ["//models:box"],
)

stratopt_library(
    name = "constants",
    header_only = True,
    visibility = [
        "//benchmarks:__pkg__",
        "//solvers/auto:__subpackages__",
    ],
    deps = ["//models:term_variances"],
)

stratopt_library(
    name = "context",
    header_only = True,
    deps = [
        ":constants",
        ":options",
        ":oracle",
        ":variable_scaling",
        "//solvers/core:search",
        "//solvers/core:sensitivity",
    ],
)

stratopt_library(
    name = "design_point",
    header_only = True,
    deps = ["//models:box"],
)

stratopt_library(
    name = "driver",
    deps = [
        ":categories",
        ":constants",
        ":earlier",
        ":failure_review",
        ":options",
        ":plateau",
        ":poll",
        ":race",
        ":rare_events",
        ":selector",
        "//solvers/auto/calibration:differences",
        "//solvers/auto/constrained:lattice",
        "//solvers/auto/exploration:explorer",
        "//solvers/auto/exploration:starts",
        "//solvers/core:search",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "earlier",
    deps = [
        ":archive",
        ":ellipsoid",
        ":variable_scaling",
        "//base:principal_axes",
        "//solvers/core:search",
    ],
)

stratopt_library(
    name = "ellipsoid",
    deps = [
        "//models:box",
        "//sampling:stream",
        "@eigen",
    ],
)

stratopt_library(
    name = "failure_limit",
    deps = [
        ":ellipsoid",
        ":reading",
    ],
)

stratopt_library(
    name = "first_design",
    deps = [
        ":context",
        ":local_model",
        "//models:diagonal_model",
        "//models:term_variances",
    ],
)

stratopt_library(
    name = "gain_schedule",
    deps = [":constants"],
)

stratopt_library(
    name = "goal",
    visibility = ["//solvers:__subpackages__"],
    deps = [
        ":design_point",
        "//base:text",
        "//solvers/core:evaluator",
        "//solvers/core:failure_record",
        "//solvers/core:search",
        "//solvers/core:statistics",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "hidden_constraint",
    deps = [
        ":point_set",
        "//models:halfspaces",
    ],
)

stratopt_library(
    name = "hold_out",
    deps = [
        ":context",
        ":first_design",
        ":local_model",
    ],
)

stratopt_library(
    name = "local_model",
    deps = [
        ":constants",
        ":ellipsoid",
        ":point_set",
        "//base:principal_axes",
        "//models:halfspaces",
        "//models:surrogate",
        "//models:term_variances",
    ],
)

stratopt_library(
    name = "local_search",
    deps = [
        ":context",
        ":earlier",
        ":first_design",
        ":local_model",
        ":plateau",
        ":pooling",
        ":rare_events",
        ":sample_path_search",
        ":stochastic_newton",
        ":warm_start",
        "//models:region",
        "//solvers/auto/calibration:gauss_newton",
        "//solvers/auto/constrained:sqp_search",
    ],
)

stratopt_library(
    name = "look_ahead",
    deps = [
        ":context",
        "@abseil-cpp//absl/functional:function_ref",
    ],
)

stratopt_library(
    name = "minima",
    deps = [":context"],
)

stratopt_library(
    name = "model_guard",
)

stratopt_library(
    name = "newton_group",
    srcs = [
        "newton_group.cc",
        "newton_probes.cc",
    ],
    deps = [
        ":box_transformation",
        ":context",
        ":ellipsoid",
        ":failure_limit",
        ":gain_schedule",
        ":look_ahead",
        ":reading",
        ":stationarity",
        ":step_check",
        "//base:principal_axes",
    ],
)

stratopt_library(
    name = "noise_profile",
    header_only = True,
)

stratopt_library(
    name = "noise_watch",
    deps = [
        ":context",
        ":hold_out",
        ":local_model",
    ],
)

stratopt_library(
    name = "options",
    header_only = True,
    visibility = ["//visibility:public"],
)

stratopt_library(
    name = "oracle",
    deps = [
        ":archive",
        ":goal",
        ":noise_profile",
        "//solvers/core:search",
    ],
)

stratopt_library(
    name = "plateau",
    deps = [":context"],
)

stratopt_library(
    name = "poll",
    deps = [
        ":context",
        ":selector",
    ],
)

stratopt_library(
    name = "pooling",
    deps = [
        ":context",
        ":local_model",
        ":look_ahead",
    ],
)

stratopt_library(
    name = "probe_choice",
    deps = [
        ":point_set",
        "//base:principal_axes",
    ],
)

stratopt_library(
    name = "race",
    deps = [
        ":local_search",
        ":minima",
        ":plateau",
        ":selector",
    ],
)

stratopt_library(
    name = "rare_events",
    deps = [
        ":context",
        "//base:text",
        "@abseil-cpp//absl/strings",
    ],
)

stratopt_library(
    name = "reading",
    deps = [
        "//solvers/core:sample",
        "@eigen",
    ],
)

stratopt_library(
    name = "sample_path_search",
    deps = [
        ":batch_fill",
        ":context",
        ":first_design",
        ":hidden_constraint",
        ":hold_out",
        ":local_model",
        ":look_ahead",
        ":model_guard",
        ":noise_watch",
        ":probe_choice",
    ],
)

stratopt_library(
    name = "selector",
    deps = [
        ":oracle",
        "//sampling:estimate",
        "//solvers/core:failure_record",
        "//solvers/core:fresh_calls",
        "//solvers/core:intervals",
    ],
)

stratopt_library(
    name = "stationarity",
    header_only = True,
    deps = ["//models:box"],
)

stratopt_library(
    name = "step_check",
    deps = [
        ":oracle",
        "@abseil-cpp//absl/functional:function_ref",
    ],
)

stratopt_library(
    name = "stochastic_newton",
    deps = [
        ":context",
        ":newton_group",
    ],
)

stratopt_library(
    name = "testing",
    testonly = True,
    header_only = True,
    deps = [
        ":context",
        "//solvers:testing",
        "//solvers/core:definition",
    ],
)

stratopt_library(
    name = "variable_scaling",
    deps = [
        ":oracle",
        "//solvers/core:search_space",
    ],
)

stratopt_library(
    name = "warm_start",
    deps = [
        ":context",
        ":earlier",
        ":local_model",
        "//models:term_variances",
    ],
)

stratopt_library(
    name = "with_constants",
    visibility = ["//benchmarks:__pkg__"],
    deps = [
        ":constants",
        ":driver",
        ":earlier",
        ":options",
        "//solvers:solver",
        "//solvers/core:definition",
    ],
)

stratopt_test(
    name = "archive_test",
    deps = [
        ":archive",
        ":testing",
    ],
)

stratopt_test(
    name = "auto_test",
    size = "medium",
    timeout = "long",
    deps = [
        ":auto",
        "//solvers:testing",
    ],
)

stratopt_test(
    name = "driver_test",
    size = "medium",
    deps = [
        ":auto",
        ":testing",
    ],
)

stratopt_test(
    name = "hard_inputs_test",
    size = "medium",
    deps = [
        ":auto",
        ":testing",
    ],
)

stratopt_test(
    name = "model_test",
    deps = [
        ":ellipsoid",
        ":hidden_constraint",
        ":local_model",
        ":model_guard",
        ":probe_choice",
        "//base:testing",
        "//models:surrogate",
        "//models:term_variances",
        "//sampling:estimate",
    ],
)

stratopt_test(
    name = "phases_test",
    deps = [
        ":first_design",
        ":pooling",
        ":sample_path_search",
        ":testing",
    ],
)

stratopt_test(
    name = "race_test",
    deps = [
        ":race",
        ":selector",
        ":testing",
    ],
)

stratopt_test(
    name = "stochastic_newton_test",
    deps = [
        ":box_transformation",
        ":failure_limit",
        ":gain_schedule",
        ":reading",
        ":step_check",
        ":stochastic_newton",
        ":testing",
    ],
)

stratopt_library(
    name = "point_set",
    deps = [
        ":ellipsoid",
        "//models:halfspaces",
        "//models:surrogate",
    ],
)

stratopt_library(
    name = "categories",
    deps = [
        ":earlier",
        ":plateau",
        ":race",
        ":ranking",
        "//solvers/auto/exploration:global_model",
        "//solvers/core:intervals",
    ],
)

stratopt_library(
    name = "hypervolume",
    visibility = ["//solvers:__subpackages__"],
    deps = ["@eigen"],
)

stratopt_library(
    name = "pareto_search",
    visibility = ["//solvers:__subpackages__"],
    deps = [
        ":archive",
        ":goal",
        ":hypervolume",
        "//sampling:quantiles",
        "//solvers/auto/exploration:global_model",
        "//solvers/core:evaluator",
        "//solvers/core:failure_record",
    ],
)

stratopt_library(
    name = "ranking",
    srcs = [
        "ranking.cc",
        "ranking_allocation.cc",
        "ranking_evidence.cc",
    ],
    visibility = ["//solvers:__subpackages__"],
    deps = [
        ":goal",
        "//sampling:estimate",
        "//sampling:quantiles",
        "//solvers:result",
        "//solvers/core:evaluator",
        "//solvers/core:failure_record",
        "//solvers/core:intervals",
        "//solvers/core:statistics",
    ],
)

stratopt_test(
    name = "categories_test",
    deps = [
        "//solvers:minimize",
        "//solvers:run_solver",
        "//solvers:testing",
        "//solvers/gdds",
    ],
)

stratopt_library(
    name = "failure_review",
    deps = [
        ":context",
        ":plateau",
        "//solvers/core:failure_record",
    ],
)
