#include "stdlib/files/lnfg_format.h"

#include <sqlite3.h>

#include <bit>

#include "reducer/functor.h"
#include "runtime/memory/canonical.h"
#include "runtime/memory/hash_table.h"
#include "runtime/numbers/number.h"
#include "runtime/text.h"
#include "stdlib/graph/names.h"
#include "stdlib/graph/value.h"

namespace lnf::graph {
namespace {

// A term is a program for a stack machine, so that neither side recurses.
constexpr char kInteger = 'i', kFloat = 'f', kNumeral = 'n', kString = 's', kEmptyList = '[',
               kEdgeWord = 'e', kConstructor = 'c', kBuiltIn = 'b', kDefined = 'd', kPair = 'p',
               kApplication = 'a', kGraph = 'g', kRepeat = 'r';

constexpr size_t kChecksumBytes = 4;

// FNV-1a.
uint32_t Checksum(int64_t id, std::string_view bytes) {
  uint32_t hash = 2166136261U ^ static_cast<uint32_t>(id);
  for (const unsigned char byte : bytes) hash = (hash ^ byte) * 16777619U;
  return hash;
}

void PutLittleEndian(uint64_t number, size_t count, std::string& bytes) {
  for (size_t i = 0; i < count; ++i) bytes += static_cast<char>(number >> 8 * i);
}

uint64_t LittleEndian(std::string_view bytes) {
  uint64_t number = 0;
  for (size_t i = bytes.size(); i-- > 0;) number = number << 8 | static_cast<uint8_t>(bytes[i]);
  return number;
}

void PutBytes(std::string_view text, std::string& bytes) {
  PutNumber(text.size(), bytes);
  bytes += text;
}

void PutSymbol(const Symbol& symbol, std::string& code) {
  if (symbol.role == Role::kConstructor && symbol.name == kUnlabelled) {
    code += kEdgeWord;
    return;
  }
  code += symbol.role == Role::kConstructor ? kConstructor
          : symbol.role == Role::kFunctor   ? kBuiltIn
                                            : kDefined;
  PutBytes(symbol.name, code);
  if (symbol.role == Role::kFunctor) PutBytes(symbol.functor->library, code);
}

// False if it is not an atom.
bool PutAtom(Heap& heap, Term term, std::string& code) {
  if (term.IsSmall()) {
    code += kInteger;
    PutNumber(static_cast<uint64_t>(term.small()) << 1 ^ (term.small() >> 63), code);
  } else if (term == kNil) {
    code += kEmptyList;
  } else if (term.IsSymbol()) {
    PutSymbol(heap.symbols()[term.symbol()], code);
  } else if (term.IsFloat()) {
    code += kFloat;
    PutLittleEndian(std::bit_cast<uint64_t>(term.real()), sizeof(double), code);
  } else if (term.IsString()) {
    code += kString;
    PutBytes(term.string(), code);
  } else if (term.IsNumber()) {
    code += kNumeral;
    PutBytes(FormatNumber(heap, term), code);
  } else {
    return false;
  }
  return true;
}

Term PutCompound(Heap& heap, Term whole, bool is_name, std::string& code) {
  HashMap<uint64_t, size_t> numbers;
  std::vector<std::pair<Term, bool>> stack = {{whole, false}};  // and whether its parts are done
  while (!stack.empty()) {
    const auto [term, parts_done] = stack.back();
    stack.pop_back();
    if (PutAtom(heap, term, code)) continue;
    const bool is_graph = !is_name && IsGraph(term);
    if (parts_done) {
      code += is_graph ? kGraph : term.IsPair() ? kPair : kApplication;
      if (code.back() == kApplication) PutNumber(Arguments(term).size(), code);
      numbers.emplace(term.bits(), numbers.size());
    } else if (const auto known = numbers.find(term.bits()); known != numbers.end()) {
      code += kRepeat;
      PutNumber(known->second, code);
    } else if (!term.IsNode() || !term.node()->Has(Node::kCanonical) ||
               (term.Is(Kind::kForeign) && !is_graph)) {
      return term;
    } else {
      stack.emplace_back(term, true);
      // A graph's canonical twin holds a construction around its descriptor.
      const Terms parts = Arguments(is_graph ? (*term.node())[1] : term);
      for (size_t i = parts.size(); i-- > 0;) stack.emplace_back(parts[i], false);
      if (!is_graph && !term.IsPair()) stack.emplace_back(Head(term), false);
    }
  }
  return {};
}

// The newest function or predicate of this name that is in use, or else the constructor.
Term DefinedSymbol(Symbols& symbols, std::string_view name) {
  for (auto id = static_cast<SymbolId>(symbols.size()); id-- > 0;) {
    const Symbol& symbol = symbols[id];
    if (symbol.definition != nullptr && symbol.name == name &&
        (symbol.arity > 0 || symbol.role == Role::kPredicate)) {
      return Term::Symbol(id);
    }
  }
  return symbols.Constructor(name);
}

}  // namespace

void CloseSqlite::operator()(sqlite3* database) const { sqlite3_close_v2(database); }
void CloseSqlite::operator()(sqlite3_stmt* statement) const { sqlite3_finalize(statement); }

Statement PrepareStatement(const Database& database, const char* sql) {
  sqlite3_stmt* statement = nullptr;
  sqlite3_prepare_v2(database.get(), sql, -1, &statement, nullptr);
  return Statement(statement);
}

void Seal(int64_t id, std::string& record) {
  PutLittleEndian(Checksum(id, record), kChecksumBytes, record);
}

bool Unseal(int64_t id, std::string& record) {
  if (record.size() < kChecksumBytes) return false;
  const size_t size = record.size() - kChecksumBytes;
  const uint64_t stored = LittleEndian(std::string_view(record).substr(size));
  record.resize(size);
  return stored == Checksum(id, record);
}

void PutNumber(uint64_t number, std::string& bytes) {
  for (; number >= 0x80; number >>= 7) bytes += static_cast<char>(number | 0x80);
  bytes += static_cast<char>(number);
}

Term PutTerm(Heap& heap, Term term, bool is_name, std::string& bytes) {
  std::string code;
  if (term != kNil && !PutAtom(heap, term, code)) {
    if (const Term refused = PutCompound(heap, term, is_name, code)) return refused;
  }
  PutBytes(code, bytes);
  return {};
}

uint64_t Cursor::Number() {
  uint64_t number = 0;
  for (int shift = 0; shift < 64 && !rest_.empty(); shift += 7) {
    const auto byte = static_cast<uint8_t>(rest_[0]);
    rest_.remove_prefix(1);
    number |= uint64_t{byte & 0x7fU} << shift;
    if (byte < 0x80) return number;
  }
  Fail();
  return 0;
}

size_t Cursor::Count() {
  const uint64_t count = Number();
  if (count <= rest_.size()) return count;
  Fail();
  return 0;
}

std::string_view Cursor::Bytes() {
  const size_t count = Count();
  const std::string_view bytes = rest_.substr(0, count);
  rest_.remove_prefix(count);
  return bytes;
}

std::string_view Cursor::Text() {
  const std::string_view text = Bytes();
  if (IsValidUtf8(text)) return text;
  Fail();
  return {};
}

Term Cursor::ReadAtom(Heap& heap, char code, bool is_name) {
  switch (code) {
    case kInteger: {
      const uint64_t zigzag = Number();
      return Integer(heap, static_cast<int64_t>(zigzag >> 1 ^ -(zigzag & 1)));
    }
    case kFloat: {
      if (rest_.size() < sizeof(double)) return {};
      const uint64_t bits = LittleEndian(rest_.substr(0, sizeof(double)));
      rest_.remove_prefix(sizeof(double));
      return FiniteFloat(heap, std::bit_cast<double>(bits));
    }
    case kNumeral:
      return ParseNumber(heap, Text());
    case kString:
      return is_name ? CanonicalString(heap, Text()) : String(heap, Text());
    case kEmptyList:
      return kNil;
    case kEdgeWord:
      return Word(heap, kUnlabelled);
    case kConstructor:
      return Word(heap, Text());
    case kDefined:
      return DefinedSymbol(heap.symbols(), Text());
    case kBuiltIn: {
      // Internal functors trust their arguments, so a file may not name one.
      const std::string_view name = Text();
      const Term functor = heap.symbols().FindFunctor(Text(), name);
      return functor && !name.starts_with('%') ? functor : Word(heap, name);
    }
    default:
      return {};
  }
}

Term Cursor::ReadCompound(Heap& heap, char code, bool is_name, std::vector<Term>& stack) {
  const uint64_t last = code == kApplication ? Number() : code == kPair ? 1 : 0;
  if (last >= stack.size() || (code == kGraph ? is_name : last == 0)) return {};
  const Terms parts = Terms(stack).last(last + 1);
  Term term;
  if (code == kGraph) {
    term = Call(heap, FunctorNamed(heap, "CREATE-GRAPH"), {parts[0], ToTerm(Graph(heap))});
  } else if (code == kPair) {
    term = Pair(heap, parts[0], parts[1]);
  } else {
    term = Apply(heap, parts[0], parts.subspan(1));
    // The head now takes fewer arguments than when it was saved, but a name has to stay data.
    if (is_name && !term.IsReduced() && parts[0].IsSymbol()) {
      term = Apply(heap, Word(heap, heap.symbols()[parts[0].symbol()].name), parts.subspan(1));
    }
  }
  stack.resize(stack.size() - parts.size());
  return term.IsReduced() || !is_name ? term : Term();
}

Term Cursor::ReadTerm(Heap& heap, bool is_name) {
  Cursor program(Bytes());
  if (program.rest_.empty()) return kNil;
  std::vector<Term> stack, compounds;
  while (!program.rest_.empty()) {
    const char code = program.rest_[0];
    program.rest_.remove_prefix(1);
    const bool is_compound = code == kPair || code == kApplication || code == kGraph;
    Term term;
    if (code == kRepeat) {
      const uint64_t number = program.Number();
      if (number < compounds.size()) term = compounds[number];
    } else {
      term = is_compound ? program.ReadCompound(heap, code, is_name, stack)
                         : program.ReadAtom(heap, code, is_name);
    }
    if (!term || !program.ok_) break;
    if (is_name) term = Intern(heap, term);
    if (program.rest_.empty() && stack.empty()) return term;
    stack.push_back(term);
    if (is_compound) compounds.push_back(term);
  }
  Fail();
  return kNil;
}

}  // namespace lnf::graph
