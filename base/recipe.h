#ifndef STRATOPT_BASE_RECIPE_H_
#define STRATOPT_BASE_RECIPE_H_

#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "stratopt/base/option_table.h"
#include "stratopt/base/text.h"

namespace stratopt {

// A catalogue entry: set its options from text, then make the product. Copies
// of a recipe share their option values.
template <typename Product>
struct Recipe {
  std::string name;
  std::string summary;
  OptionTable options;
  std::function<absl::StatusOr<Product>()> make;
};

template <typename Product>
absl::StatusOr<Recipe<Product>> FindRecipe(
    std::vector<Recipe<Product>> catalogue, absl::string_view kind,
    absl::string_view name) {
  std::vector<std::string> names;
  for (Recipe<Product>& recipe : catalogue) {
    if (recipe.name == name) return std::move(recipe);
    names.push_back(recipe.name);
  }
  return UnknownName(kind, name, names);
}

}  // namespace stratopt

#endif  // STRATOPT_BASE_RECIPE_H_
