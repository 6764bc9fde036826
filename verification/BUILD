load("//tools/build:defs.bzl", "program_alias", "program_test", "stratopt_library", "stratopt_test")

CLAIMS = [
    "stratifiers_are_unbiased",
    "variance_estimates_are_unbiased",
    "intervals_cover",
    "scrambled_means_are_normal",
    "iid_variance_order",
    "stratified_variance_order",
    "stratified_variance_order_with_a_jump",
    "stratified_variance_order_of_the_normal_map",
    "sobol_variance_order",
    "latin_hypercube_variance_order",
    "rosenblatt_maps_invert",
    "rosenblatt_maps_have_the_joint_law",
    "rosenblatt_maps_keep_their_order",
    "pca_map_gives_rows_equal_probability",
    "pca_map_never_raises_the_variance",
    "pca_map_variance_order",
    "stopped_samples_have_the_right_size",
    "stopped_samples_have_the_right_moments",
    "stopped_samples_are_seldom_early",
    "sample_size_order_in_the_radius",
    "model_points_are_poised_in_their_region",
    "models_are_exact_on_their_polynomials",
    "model_gradient_error_order",
    "model_noise_is_bounded",
    "diagonal_model_is_fully_linear",
    "steps_achieve_cauchy_decrease",
    "central_difference_bias_order",
    "central_difference_variance_order",
    "cor_cfd_error_order",
    "cor_cfd_bias",
    "cor_cfd_variance",
    "cor_cfd_quotients_look_optimal",
    "astro_df_follows_its_listing",
    "contraction_loop_ends",
    "contraction_loop_ends_in_noise",
    "astro_df_converges",
    "astro_df_errors_vanish",
    "diagonal_astro_df_errors_vanish",
    "astro_df_model_gradient_converges",
    "astro_df_eventually_succeeds",
    "astro_df_is_a_supermartingale",
    "astro_df_defaults_in_independent_noise",
    "astro_df_defaults_in_common_noise",
    "noise_free_iteration_complexity",
    "noise_free_call_complexity",
    "astro_df_iteration_complexity",
    "astro_df_call_complexity",
    "stratified_astro_df_call_complexity",
    "adadfo_follows_its_listing",
    "adadfo_meets_the_norm_condition",
    "adadfo_converges_linearly",
    "adadfo_converges_with_a_lax_threshold",
    "adadfo_error_order",
    "adadfo_confirmed_steps_descend",
    "adadfo_line_search_reaches_a_neighbourhood",
    "stochastic_approximation_error_order",
    "kiefer_wolfowitz_stalls",
    "gdds_follows_its_listing",
    "gdds_failure_bounds_the_gradient",
    "gdds_quotients_concentrate",
    "gdds_sample_gradient_converges",
    "gdds_converges_only_if_its_sample_grows",
    "gdds_reaches_its_stopping_rule",
    "auto_order_in_independent_noise",
    "auto_order_in_common_noise",
    "auto_order_with_sobol_inputs",
    "auto_draws_one_sobol_sequence",
    "auto_intervals_cover",
    "auto_verdicts_hold",
    "coverage_rule_has_its_power",
    "results_cover_normal_outputs",
    "results_cover_exponential_outputs",
    "constrained_results_cover_normal_outputs",
    "constrained_results_cover_exponential_outputs",
    "results_cover_a_rare_tail",
    "quantile_orders_and_coverage",
    "cvar_orders_and_coverage",
    "std_orders_and_coverage",
    "ratio_orders_and_coverage",
    "prob_orders_and_coverage",
    "lognormal_figures_are_covered",
    "uniform_deviation_is_covered",
    "calibrated_parameters_are_covered",
    "parameters_are_covered_with_no_sigma",
    "effects_of_near_ties_are_covered",
    "contenders_hold_the_best",
    "paired_contenders_hold_the_best",
    "selections_allow_for_tails",
    "targets_allow_for_rare_losses",
    "failure_shares_are_covered",
]

stratopt_library(
    name = "order_check",
    visibility = ["//visibility:public"],
    deps = [
        "//sampling:estimate",
        "@abseil-cpp//absl/status:statusor",
        "@boost.math",
    ],
)

stratopt_test(
    name = "order_check_test",
    deps = [
        ":order_check",
        "//base:testing",
        "//sampling:stream",
    ],
)

[program_test(
    name = claim,
    args = ["--claim=" + claim],
    program = "//verification/suite:main",
) for claim in CLAIMS]

program_test(
    name = "every_claim_has_a_target",
    args = ["--targets=" + ",".join(CLAIMS)],
    program = "//verification/suite:main",
)

# Ten times the batches, so intervals a third as wide.
program_test(
    name = "deep",
    size = "enormous",
    args = ["--depth=10"],
    program = "//verification/suite:main",
    tags = ["manual"],
)

program_alias(
    name = "table",
    testonly = True,
    args = ["--document=docs/verification.md"],
    program = "//verification/suite:main",
)

# Plants faults in a scratch copy, and rewrites the table of docs/mutations.md.
program_alias(
    name = "mutations",
    program = "mutation/run.py",
    tags = ["manual"],
)
