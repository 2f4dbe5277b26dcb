// `:doc` knows every name of every library: those that it defines, and the constructors that its
// source mentions. A constructor that is no business of the user's starts with %.
#include <gtest/gtest.h>

#include <map>
#include <set>
#include <string>

#include "compiler/syntax/reader.h"
#include "shell/session.h"
#include "stdlib/sources.h"
#include "stdlib/stdlib.h"
#include "tests/transcript.h"

namespace lnf {
namespace {

constexpr std::string_view kPrelude = "prelude", kBuiltinPrefix = "LNF.";

struct Library {
  std::set<std::string> names;
  std::set<std::string> opened;  // the libraries that its source opens
};

void AddSymbols(const Syntax& tree, std::set<std::string>& names) {
  if (tree.kind() == Syntax::kSymbol) {
    const std::string& name = tree.text();
    names.insert(name.substr(name.starts_with(kBuiltinPrefix) ? kBuiltinPrefix.size() : 0));
  }
  for (const Syntax& child : tree.children()) AddSymbols(child, names);
}

std::map<std::string, Library> Libraries() {
  std::map<std::string, Library> libraries;
  for (const NamedFamily& family : Families()) {
    for (const Functor& functor : family.functors()) {
      libraries[std::string(functor.library.empty() ? kPrelude : functor.library)].names.emplace(
          functor.name);
    }
  }
  for (const EmbeddedFile& file : EmbeddedSources()) {
    Library& library = libraries[std::string(file.name.substr(0, file.name.find('.')))];
    const auto script = ReadProgram(std::string(file.name), std::string(file.text)).value();
    for (const Statement& statement : script->statements()) {
      if (statement.kind == Statement::kCommand) {
        library.opened.insert(statement.items[1].text());
      } else {
        for (const Syntax& item : statement.items) AddSymbols(item, library.names);
      }
    }
  }
  return libraries;
}

// A heading alone, such as "X is a function", says too little.
bool IsDocumented(Session& session, Transcript& transcript, const std::string& name) {
  const bool known = session.Enter(":doc " + name).ok();
  return transcript.TakeResults().find("\n  ") != std::string::npos && known;
}

TEST(LibraryDocs, EveryNameHasItsDocumentation) {
  const std::map<std::string, Library> libraries = Libraries();
  ASSERT_GE(libraries.size(), 7u);
  for (const auto& [title, library] : libraries) {
    Transcript transcript;
    Session session({.console = &transcript});
    for (const std::string& other : library.opened)
      ASSERT_TRUE(session.Enter(":use " + other).ok());
    ASSERT_TRUE(title == kPrelude || session.Enter(":use " + title).ok()) << title;
    ASSERT_FALSE(IsDocumented(session, transcript, "no-such-name"));
    std::string missing;
    for (const std::string& name : library.names) {
      if (!name.starts_with('%') && !IsDocumented(session, transcript, name)) missing += " " + name;
    }
    EXPECT_EQ(missing, "") << "`:doc` has nothing on these names of " << title
                           << ". A bare symbol under a ;;; comment documents a constructor.";
  }
}

}  // namespace
}  // namespace lnf
