#include "stdlib/files/readers/headings.h"

#include <algorithm>
#include <tuple>

#include "absl/strings/ascii.h"
#include "runtime/text.h"
#include "stdlib/files/stream/ascii.h"
#include "stdlib/files/stream/line_reader.h"

namespace lnf::graph {
namespace {

// A longer cell is no heading that means anything here, and a pair is not looked for further right.
constexpr size_t kLongestHeading = 200, kMostColumns = 100;

// Words with spaces between, in order of preference.
constexpr std::string_view kPartWords[kEdgeParts] = {
    "SOURCE FROM SRC ORIGIN ORIG SENDER",
    "TARGET TO DST DEST DESTINATION TGT TRG RECEIVER RECIPIENT", "LABEL RELATION INTERACTION",
    "WEIGHT VALUE AMOUNT"};
constexpr std::string_view kNeo4jTypes[kEdgeParts] = {"START_ID", "END_ID", "TYPE", ""};
constexpr std::string_view kTypes =
    "START_ID END_ID TYPE ID LABEL IGNORE INT LONG SHORT BYTE FLOAT DOUBLE BOOLEAN BOOL STRING "
    "CHAR DATE DATETIME";
// They add nothing to "source" or to "1".
constexpr std::string_view kNodeWords = "ID NODE VERTEX NAME IDX INDEX KEY";
constexpr std::string_view kTimeWords = "DATE TIME TIMESTAMP YEAR VALID EFFECTIVE AGE PERIOD";
constexpr std::string_view kIdWords = "ID UID UUID FID OBJECTID EID INDEX IDX KEY NO NR NUMBER ROW";
constexpr std::string_view kEdgeWords =
    "EDGE LINK ARC REL RELATIONSHIP RELATION ROW RECORD UNNAMED";
constexpr std::string_view kAttributeWords =
    "INTERACTION RELATION RELATIONSHIP PREDICATE TYPE SIGN EFFECT WEIGHT SCORE COUNT DATE TIME "
    "TIMESTAMP YEAR";

// Where nothing says which is the source, it is the one that comes first.
constexpr std::pair<std::string_view, std::string_view> kCounterparts[] = {
    {"1", "2"},      {"0", "1"},       {"A", "B"},          {"U", "V"},
    {"I", "J"},      {"HEAD", "TAIL"}, {"PARENT", "CHILD"}, {"SUBJECT", "OBJECT"},
    {"START", "END"}};

// From 1, or 0 if the word is not there.
size_t PlaceIn(std::string_view words, std::string_view word) {
  for (size_t place = 1; !words.empty(); ++place) {
    if (TakeWord(words) == word) return place;
  }
  return 0;
}

bool IsAmong(std::string_view word, std::string_view words) { return PlaceIn(words, word) != 0; }
bool IsEndWord(std::string_view word) {
  return IsAmong(word, kPartWords[kSource]) || IsAmong(word, kPartWords[kTarget]);
}

// Splits "FromNodeId", "from_node_id", "fromnodeid" and "node1".
std::vector<std::string> WordsOf(std::string_view text) {
  std::vector<std::string> words;
  const auto is_part = [](char c) { return absl::ascii_isalnum(c) || (c & 0x80) != 0; };
  for (size_t i = 0; i < text.size(); ++i) {
    if (!is_part(text[i])) continue;
    const char before = i == 0 ? ' ' : text[i - 1];
    if (!is_part(before) || absl::ascii_isdigit(before) != absl::ascii_isdigit(text[i]) ||
        (absl::ascii_islower(before) && absl::ascii_isupper(text[i]))) {
      words.emplace_back();
    }
    words.back() += absl::ascii_toupper(text[i]);
  }
  for (const std::string_view tail : {"NODEID", "NODE", "ID"}) {
    if (words.size() != 1 || !words[0].ends_with(tail)) continue;
    const std::string head = words[0].substr(0, words[0].size() - tail.size());
    if (IsEndWord(head) || IsAmong(head, kEdgeWords)) words = {head, "ID"};
  }
  return words;
}

std::optional<HeadingPair> Match(const Heading& a, const Heading& b, size_t first, size_t second) {
  using Kind = HeadingPair::Kind;
  // The second pair is TinkerPop's.
  if ((a.type == kNeo4jTypes[kSource] && b.type == kNeo4jTypes[kTarget]) ||
      (a.name == "OUTV" && b.name == "INV")) {
    return HeadingPair{Kind::kEnds, first, second};
  }
  if (a.words.size() != b.words.size()) return std::nullopt;
  const auto [x, y] = std::ranges::mismatch(a.words, b.words);
  if (x == a.words.end() || !std::equal(x + 1, a.words.end(), y + 1)) return std::nullopt;
  const auto count = [&](std::string_view words) {
    return std::ranges::count_if(a.words, [&](auto& word) { return IsAmong(word, words); });
  };
  const bool is_plain = count(kNodeWords) + 1 == std::ssize(a.words);
  const bool says_node = is_plain && a.words.size() > 1;
  if ((IsAmong(*x, kPartWords[kSource]) && IsAmong(*y, kPartWords[kTarget])) ||
      (*x == "START" && *y == "END" && says_node)) {
    if (count(kTimeWords) != 0) return std::nullopt;
    return HeadingPair{is_plain ? Kind::kEnds : Kind::kDirected, first, second};
  }
  if (std::ranges::count(kCounterparts, std::pair<std::string_view, std::string_view>(*x, *y)) ==
      0) {
    return std::nullopt;
  }
  const bool are_nodes = says_node || (is_plain && IsAmong(*x, "U HEAD PARENT SUBJECT"));
  return HeadingPair{are_nodes ? Kind::kNodes : Kind::kUnordered, std::min(first, second),
                     std::max(first, second)};
}

}  // namespace

Heading::Heading(std::string_view cell) {
  cell = ascii::Trim(cell.substr(std::min(cell.find_first_not_of('#'), cell.size())));
  if (cell.size() > kLongestHeading) return;
  text = CanonicalName(cell);
  if (const size_t colon = cell.find(':'); colon != cell.npos) {
    const size_t open = cell.find('(', colon);
    const std::string word = ascii::Upper(cell.substr(colon + 1, open - colon - 1));
    if (IsAmong(word, kTypes)) {
      type = word;
      if (open != cell.npos) group = cell.substr(open + 1, cell.find(')', open) - open - 1);
      cell = cell.substr(0, colon);
    }
  }
  if (cell.starts_with('~') || cell.starts_with('_')) cell.remove_prefix(1);
  name = CanonicalName(cell);
  words = WordsOf(cell);
}

bool Heading::IsRowId() const {
  if (type == "ID" || text == "UNNAMED: 0") return true;
  if (words.empty() || words.size() > 2) return false;
  return (words.size() == 1 || IsAmong(words[0], kEdgeWords)) && IsAmong(words.back(), kIdWords);
}

bool Heading::IsUsualEnd() const { return IsAmong(name, "SOURCE FROM TARGET TO"); }

bool Heading::DescribesEdge() const {
  return !words.empty() && IsAmong(words.back(), kAttributeWords);
}

std::vector<Heading> HeadingsOf(std::span<const std::string_view> cells) {
  return {cells.begin(), cells.end()};
}

size_t FindHeading(std::span<const Heading> headings, std::string_view name) {
  const std::string wanted = Heading(name).text;
  for (const auto field : {&Heading::text, &Heading::name}) {
    const auto found = std::ranges::find(headings, wanted, field);
    if (found != headings.end()) return found - headings.begin();
  }
  return kNoColumn;
}

size_t FindPart(std::span<const Heading> headings, EdgePart part, std::span<const size_t> taken) {
  size_t best = kNoColumn, best_place = SIZE_MAX;
  for (size_t i = 0; i < headings.size(); ++i) {
    if (std::ranges::count(taken, i) != 0) continue;
    if (!headings[i].type.empty() && headings[i].type == kNeo4jTypes[part]) return i;
    const size_t place = PlaceIn(kPartWords[part], headings[i].name);
    if (place != 0 && place < best_place) std::tie(best, best_place) = std::pair(i, place);
  }
  return best;
}

std::vector<HeadingPair> FindPairs(std::span<const Heading> headings) {
  std::vector<HeadingPair> pairs;
  const size_t count = std::min(headings.size(), kMostColumns);
  for (size_t a = 0; a < count; ++a) {
    for (size_t b = 0; b < count; ++b) {
      if (const auto pair = Match(headings[a], headings[b], a, b)) pairs.push_back(*pair);
    }
  }
  // "source" goes with "target" before it goes with "dst", and beside "src" it is a provenance.
  const auto rank = [&](const HeadingPair& pair) {
    const Heading &source = headings[pair.source], &target = headings[pair.target];
    const size_t from = PlaceIn(kPartWords[kSource], source.name);
    const size_t to = PlaceIn(kPartWords[kTarget], target.name);
    const bool is_typed = source.type == kNeo4jTypes[kSource];
    const auto [left, right] = std::minmax(pair.source, pair.target);
    return std::tuple(pair.kind, !is_typed, from == to && from != 0 ? from : SIZE_MAX,
                      source.words.size(), right - left, left);
  };
  std::ranges::sort(pairs, {}, rank);
  return pairs;
}

}  // namespace lnf::graph
