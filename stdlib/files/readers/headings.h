// What the headings of a table of edges or nodes say of its columns.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "stdlib/files/readers/options.h"

namespace lnf::graph {

struct Heading {
  // It may have a mark before it, as in "~from", and a type after it, as in "weight:float".
  explicit Heading(std::string_view cell);

  // Whether it heads a column that identifies the rows, such as "id" or "Edge No.".
  bool IsRowId() const;
  // Whether it is "source", "from", "target" or "to", which seldom mean anything else.
  bool IsUsualEnd() const;
  // Whether it heads something that edges have, such as "interaction_type" or "year".
  bool DescribesEdge() const;

  std::string text;   // in upper case, with no # before it
  std::string name;   // the same, without a mark or a type
  std::string type;   // Neo4j's, such as FLOAT or START_ID
  std::string group;  // of Neo4j's ids, as in ":ID(Person)"
  std::vector<std::string> words;
};

std::vector<Heading> HeadingsOf(std::span<const std::string_view> cells);

// The column with this heading, in any letter case, or kNoColumn.
size_t FindHeading(std::span<const Heading> headings, std::string_view name);
// The column that is most plainly this part of an edge, of those that are not taken, or kNoColumn.
size_t FindPart(std::span<const Heading> headings, EdgePart part, std::span<const size_t> taken);

// Two headings that belong together.
struct HeadingPair {
  enum class Kind : uint8_t {
    kEnds,       // can only be the ends, as "src" and "dst" are
    kNodes,      // are nodes if they are headings, as "node1" and "node2" are
    kDirected,   // may be the ends, as "from_city" and "to_city" may
    kUnordered,  // merely match, as "score1" and "score2" do
  };

  Kind kind;
  size_t source, target;
};
// The likeliest first.
std::vector<HeadingPair> FindPairs(std::span<const Heading> headings);

}  // namespace lnf::graph
