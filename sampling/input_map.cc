#include "stratopt/sampling/input_map.h"

#include "stratopt/base/status_macros.h"

namespace stratopt {

InputMap::InputMap(Definition definition) {
  if (!definition.apply || definition.uniform_count == 0 ||
      definition.input_count == 0) {
    status_ = Invalid(
        "an input map needs a function, at least one uniform and at least one "
        "input");
  } else if (definition.row_count > 0 && !definition.row) {
    status_ = Invalid("an input map with a row count needs a row function");
  } else {
    definition_ = std::make_shared<const Definition>(std::move(definition));
  }
}

const InputMap::Definition& InputMap::definition() const {
  static const auto* const none = new Definition();
  return definition_ ? *definition_ : *none;
}

void InputMap::Apply(std::span<const double> uniforms,
                     std::span<double> inputs) const {
  if (definition_) definition_->apply(uniforms, inputs);
}

absl::Status InputMap::Invert(std::span<const double> inputs,
                              std::span<double> uniforms) const {
  STRATOPT_RETURN_IF_ERROR(status_);
  if (!definition().invert) {
    return absl::FailedPreconditionError("this input map has no inverse");
  }
  if (inputs.size() % input_count() != 0 ||
      uniforms.size() != inputs.size() / input_count() * uniform_count()) {
    return Invalid("a point has ", input_count(), " inputs and ",
                   uniform_count(), " uniforms, but there are ", inputs.size(),
                   " and ", uniforms.size());
  }
  definition_->invert(inputs, uniforms);
  return absl::OkStatus();
}

}  // namespace stratopt
