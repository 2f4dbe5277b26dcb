#include "shell/options.h"

namespace lnf {
namespace {

using Word = std::string_view;

constexpr Word kModes[] = {"nf", "lnf", "members", "lambda", "compiled"};
constexpr Word kNotations[] = {"lnf", "lambda", "letters", "de-bruijn",
                               "blc", "blc8",   "ulamb",   "lazy-k"};
constexpr Word kConventions[] = {"none", "bits", "bytes", "numerals", "lazy-k"};
constexpr Word kEmissions[] = {"lambda", "de-bruijn", "blc", "blc8", "ski", "lazy-k"};
constexpr Word kAbstractions[] = {"plain", "turner", "kiselyov"};

}  // namespace

std::span<const Word> WordsFor(Mode) { return kModes; }
std::span<const Word> WordsFor(Notation) { return kNotations; }
std::span<const Word> WordsFor(Convention) { return kConventions; }
std::span<const Word> WordsFor(Emission) { return kEmissions; }
std::span<const Word> WordsFor(Abstraction) { return kAbstractions; }

std::string_view ModeName(Mode mode) { return WordFor(mode); }
std::optional<Mode> ModeNamed(std::string_view name) { return ChoiceNamed<Mode>(name); }

}  // namespace lnf
