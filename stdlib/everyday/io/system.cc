// The actions that look at the system. --no-files refuses them all.
#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <filesystem>
#include <random>
#include <string>
#include <vector>

#include "runtime/text.h"
#include "stdlib/core/action.h"
#include "stdlib/core/show.h"
#include "stdlib/everyday/io/io.h"
#include "stdlib/stdlib.h"

namespace lnf::everyday {
namespace {

using Outcome = absl::StatusOr<Term>;

template <Outcome (*kLook)(ActionCall&)>
absl::Status Look(ActionCall& call) {
  if (absl::Status refusal = call.CheckMayLookAtSystem(); !refusal.ok()) return refusal;
  const Outcome result = kLook(call);
  if (result.ok()) call.Return(*result);
  return result.status();
}

// For an action whose argument is a name or a path.
template <Outcome (*kLook)(ActionCall&, const std::string&)>
Outcome Named(ActionCall& call) {
  const absl::StatusOr<Term> name = call.Reduce(call[0]);
  if (!name.ok()) return name.status();
  if (!name->IsString()) return call.Error(ShowTerm(call.heap(), *name) + " is not a string");
  if (name->string().find('\0') != std::string_view::npos) {
    return call.Error("a name cannot hold a null character");
  }
  return kLook(call, std::string(name->string()));
}

Outcome GetEnv(ActionCall& call, const std::string& name) {
  const char* value = std::getenv(name.c_str());
  return value == nullptr ? call.heap().symbols().Constructor("MISSING")
                          : String(call.heap(), DecodeText(value));
}

template <bool kFolder>
Outcome Exists(ActionCall& call, const std::string& path) {
  std::error_code error;
  const std::filesystem::file_status status = std::filesystem::status(path, error);
  if (!std::filesystem::status_known(status)) {
    return call.Error("cannot look at " + path + ": " + error.message());
  }
  return Boolean(kFolder ? std::filesystem::is_directory(status) : std::filesystem::exists(status));
}

Outcome ListFolder(ActionCall& call, const std::string& path) {
  std::error_code error;
  std::vector<Term> names;
  for (std::filesystem::directory_iterator entry(path, error); !error && entry != end(entry);
       entry.increment(error)) {
    names.push_back(String(call.heap(), DecodeText(entry->path().filename())));
  }
  if (error) return call.Error("cannot list " + path + ": " + error.message());
  std::ranges::sort(names, {}, &Term::string);
  return List(call.heap(), names);
}

Outcome Now(ActionCall& call) {
  const std::chrono::duration<double> since = std::chrono::system_clock::now().time_since_epoch();
  return Float(call.heap(), since.count());
}

Outcome FreshSeed(ActionCall& /*call*/) {
  std::random_device device;
  return Term::Small(std::uniform_int_distribution<int64_t>(0, Term::kMaxSmall)(device));
}

constexpr Action kGetEnv = {Look<Named<GetEnv>>}, kListFolder = {Look<Named<ListFolder>>};
constexpr Action kFileExists = {Look<Named<Exists<false>>>};
constexpr Action kFolderExists = {Look<Named<Exists<true>>>};
constexpr Action kNow = {Look<Now>}, kFreshSeed = {Look<FreshSeed>};

constexpr Functor kFunctors[] = {
    {.name = "GET-ENV",
     .library = kIo,
     .rules = "GET-ENV name is an action whose result is the environment variable, or MISSING",
     .needs = {kLazy},
     .fire = MakeAction,
     .data = &kGetEnv},
    {.name = "FILE-EXISTS",
     .library = kIo,
     .rules = "FILE-EXISTS path is an action whose result is whether a file or a folder is there",
     .needs = {kLazy},
     .fire = MakeAction,
     .data = &kFileExists},
    {.name = "FOLDER-EXISTS",
     .library = kIo,
     .rules = "FOLDER-EXISTS path is an action whose result is whether a folder is there",
     .needs = {kLazy},
     .fire = MakeAction,
     .data = &kFolderExists},
    {.name = "LIST-FOLDER",
     .library = kIo,
     .rules = "LIST-FOLDER path is an action whose result is the names in the folder, sorted",
     .needs = {kLazy},
     .fire = MakeAction,
     .data = &kListFolder},
    {.name = "%IO.NOW", .library = kIo, .needs = {kLazy}, .fire = MakeAction, .data = &kNow},
    {.name = "%IO.FRESH-SEED",
     .library = kIo,
     .needs = {kLazy},
     .fire = MakeAction,
     .data = &kFreshSeed},
};

}  // namespace
}  // namespace lnf::everyday

namespace lnf {
Family SystemFunctors() { return everyday::kFunctors; }
}  // namespace lnf
