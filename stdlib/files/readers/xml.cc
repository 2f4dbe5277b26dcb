#include "stdlib/files/readers/xml.h"

#include <expat.h>

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <exception>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "stdlib/files/stream/line_reader.h"

namespace lnf::graph {
namespace {

// Holds Expat's memory to the heap's limit. Expat gives its allocator no context, so the budget
// that is in force on this thread stands in for one.
class ExpatBudget {
 public:
  explicit ExpatBudget(Heap& heap) : heap_(heap), outer_(std::exchange(current, this)) {}
  ExpatBudget(const ExpatBudget&) = delete;
  ExpatBudget& operator=(const ExpatBudget&) = delete;
  ~ExpatBudget() { current = outer_; }

  size_t bytes() const { return bytes_; }

  static void* Allocate(size_t size) { return Reallocate(nullptr, size); }
  static void* Reallocate(void* memory, size_t size) {
    Block* old = memory == nullptr ? nullptr : static_cast<Block*>(memory) - 1;
    const size_t limit = current->heap_.limit();
    if (size > limit - std::min(limit, current->heap_.BytesInUse() + current->bytes_)) {
      return nullptr;
    }
    const size_t old_size = old == nullptr ? 0 : old->size;
    auto* block = static_cast<Block*>(std::realloc(old, sizeof(Block) + size));
    if (block == nullptr) return nullptr;
    block->size = sizeof(Block) + size;
    current->bytes_ += block->size - old_size;
    return block + 1;
  }
  static void Free(void* memory) {
    if (memory == nullptr) return;
    Block* block = static_cast<Block*>(memory) - 1;
    current->bytes_ -= block->size;
    std::free(block);
  }

 private:
  struct alignas(std::max_align_t) Block {
    size_t size;
  };

  static inline thread_local ExpatBudget* current = nullptr;

  Heap& heap_;
  ExpatBudget* outer_;
  size_t bytes_ = 0;
};

// Expat's own namespaces refuse a prefix that is not declared, which many files have.
class XmlNamespaces {
 public:
  XmlElement Open(std::string_view tag, const char* const* attributes) {
    ++depth_;
    for (const char* const* each = attributes; *each != nullptr; each += 2) {
      if (**each != 'x') continue;
      const std::string_view name = *each;
      if (name != "xmlns" && !name.starts_with("xmlns:")) continue;
      std::string prefix(name.substr(std::min<size_t>(6, name.size())));
      std::string& uri = uris_[prefix];
      hidden_.push_back({depth_, std::move(prefix), std::exchange(uri, each[1])});
      bytes_ += BytesOf(hidden_.back().prefix, uri);
    }
    const size_t colon = tag.find(':');
    const std::string_view prefix = colon == tag.npos ? "" : tag.substr(0, colon);
    const auto bound = uris_.find(prefix);
    const std::string_view uri = bound == uris_.end() ? prefix : bound->second;
    if (depth_ == 1) root_uri_ = uri;
    return {tag.substr(colon + 1), !uri.empty() && uri != root_uri_ && uri != kGraphMl, attributes};
  }

  void Close() {
    for (; !hidden_.empty() && hidden_.back().depth == depth_; hidden_.pop_back()) {
      const auto bound = uris_.find(hidden_.back().prefix);
      bytes_ -= BytesOf(hidden_.back().prefix, bound->second);
      bound->second = std::move(hidden_.back().uri);
    }
    --depth_;
  }

  size_t Bytes() const { return bytes_ + uris_.size() * kBytesPerBinding; }

 private:
  static constexpr std::string_view kGraphMl = "http://graphml.graphdrawing.org/xmlns";
  static constexpr size_t kBytesPerBinding = 160;

  // What a prefix meant outside an element that declares it anew.
  struct Binding {
    size_t depth;
    std::string prefix, uri;
  };

  static size_t BytesOf(std::string_view prefix, std::string_view uri) {
    return kBytesPerBinding + 2 * prefix.size() + uri.size();
  }

  std::map<std::string, std::string, std::less<>> uris_;
  std::vector<Binding> hidden_;
  std::string root_uri_;
  size_t depth_ = 0, bytes_ = 0;
};

class XmlParser {
 public:
  XmlParser(Reading& reading, XmlHandler& handler)
      : reading_(reading),
        handler_(handler),
        budget_(reading.machine.heap()),
        // The stream has decoded the text, whatever that declares.
        parser_(XML_ParserCreate_MM("UTF-8", &kMemory, nullptr), XML_ParserFree) {
    XML_Parser parser = parser_.get();
    if (parser == nullptr) throw OutOfMemory();
    XML_SetUserData(parser, this);
    XML_SetElementHandler(parser, Call<&XmlParser::Open>, Call<&XmlParser::Close>);
    XML_SetCharacterDataHandler(parser, Call<&XmlParser::Text>);
    XML_SetSkippedEntityHandler(parser, Call<&XmlParser::SkipEntity>);
    XML_SetEntityDeclHandler(parser, Call<&XmlParser::DeclareEntity>);
    XML_SetNotStandaloneHandler(parser, [](void* self) -> int {
      static_cast<XmlParser*>(self)->has_external_part_ = true;
      return XML_STATUS_OK;
    });
    XML_SetExternalEntityRefHandler(
        parser, [](XML_Parser, const char*, const char*, const char*, const char*) -> int {
          return XML_STATUS_ERROR;
        });
  }

  bool Parse(TextStream& text) {
    // Not even a line break may stand before the declaration, but editors put one there.
    std::string_view margin = text.window().substr(0, text.window().find_first_not_of(" \t\r\n"));
    text.Consume(margin.size());
    while (margin.find_first_of("\r\n") != margin.npos) {
      TakeLine(margin);
      ++lines_before_;
    }
    XML_Index given = 0, parsed = 0;
    for (bool is_last = false; !is_last;) {
      if (text.window().empty() && !text.Extend() && !reading_.Check(text.status())) return false;
      // Expat scans an unfinished token again with each piece, so pieces grow with it.
      if (!text.Peek(std::min<size_t>(given - parsed, kLongestPiece))) {
        return reading_.Check(text.status());
      }
      const std::string_view piece = text.window().substr(0, kLongestPiece);
      text.Consume(piece.size());
      is_last = text.ended() && text.window().empty();
      given += std::ssize(piece);
      const XML_Status status =
          XML_Parse(parser_.get(), piece.data(), static_cast<int>(piece.size()), is_last ? 1 : 0);
      if (exception_) std::rethrow_exception(exception_);
      if (status != XML_STATUS_OK) return Fail();
      parsed = std::max(parsed, XML_GetCurrentByteIndex(parser_.get()));
      CheckRoom();
    }
    return true;
  }

 private:
  static constexpr XML_Memory_Handling_Suite kMemory = {ExpatBudget::Allocate,
                                                        ExpatBudget::Reallocate, ExpatBudget::Free};
  static constexpr size_t kLongestPiece = 1 << 28;
  static constexpr size_t kWorkPerCheck = 1 << 20, kWorkPerEvent = 64;

  // No exception may pass through Expat.
  template <auto kMethod, typename... Arguments>
  static void Call(void* data, Arguments... arguments) {
    auto& self = *static_cast<XmlParser*>(data);
    if (self.has_given_up_) return;
    bool stops = false;
    try {
      (self.*kMethod)(arguments...);
      // Entities can make one piece of text yield any amount of work.
      if ((self.work_ += kWorkPerEvent) > kWorkPerCheck) {
        self.CheckRoom();
        stops = self.reading_.machine.ShouldStop();
      }
    } catch (const std::bad_alloc&) {
      self.exception_ = std::current_exception();
    }
    self.has_given_up_ = stops || self.exception_ || !self.reading_.error.empty();
    if (self.has_given_up_) XML_StopParser(self.parser_.get(), XML_FALSE);
  }

  void CheckRoom() {
    work_ = 0;
    reading_.machine.heap().Require(budget_.bytes() + namespaces_.Bytes() + handler_.Bytes());
  }

  void NoteLine() { reading_.line = lines_before_ + XML_GetCurrentLineNumber(parser_.get()); }

  bool Fail() {
    if (has_given_up_) return false;
    const XML_Error error = XML_GetErrorCode(parser_.get());
    if (error == XML_ERROR_NO_MEMORY) throw OutOfMemory();
    NoteLine();
    if (error == XML_ERROR_EXTERNAL_ENTITY_HANDLING) {
      return reading_.Fail("the XML refers to an external entity, and none is ever opened");
    }
    if (error == XML_ERROR_AMPLIFICATION_LIMIT_BREACH) {
      return reading_.Fail("the XML's entities expand to over a hundred times its size");
    }
    const char* cause =
        error == XML_ERROR_NO_ELEMENTS ? "it ends too soon" : XML_ErrorString(error);
    return reading_.Fail(std::string("the XML is damaged: ") + cause);
  }

  void Open(const char* tag, const char** attributes) {
    if (skipped_depth_ > 0) {
      ++skipped_depth_;
      return;
    }
    NoteLine();
    if (has_external_part_) CheckEntitiesInTag();
    if (handler_.Open(namespaces_.Open(tag, attributes))) return;
    namespaces_.Close();
    skipped_depth_ = 1;
  }

  void Close(const char* /*tag*/) {
    if (skipped_depth_ > 0) {
      --skipped_depth_;
      return;
    }
    namespaces_.Close();
    handler_.Close();
  }

  void Text(const char* text, int size) {
    work_ += size;
    if (skipped_depth_ == 0) handler_.Text({text, static_cast<size_t>(size)});
  }

  void DeclareEntity(const char* name, int is_parameter, const char* /*value*/, int /*size*/,
                     const char* /*base*/, const char* /*system*/, const char* /*public_id*/,
                     const char* /*notation*/) {
    if (is_parameter == 0) entities_.emplace(name);
  }

  void SkipEntity(const char* name, int is_parameter) {
    if (is_parameter != 0 || skipped_depth_ > 0) return;
    NoteLine();
    reading_.Fail("the entity " + reading_.Quote(name) + " is not declared in the file itself");
  }

  // In an attribute, Expat drops an entity that might be declared outside, without a word.
  void CheckEntitiesInTag() {
    int offset = 0, size = 0;
    const char* context = XML_GetInputContext(parser_.get(), &offset, &size);
    if (context == nullptr) return;
    const std::string_view tag =
        std::string_view(context, size).substr(offset, XML_GetCurrentByteCount(parser_.get()));
    for (size_t at = tag.find('&'); at != tag.npos; at = tag.find('&', at + 1)) {
      const std::string name(tag.substr(at + 1, tag.find(';', at) - at - 1));
      if (!name.starts_with('#') && !entities_.contains(name)) SkipEntity(name.c_str(), 0);
    }
  }

  Reading& reading_;
  XmlHandler& handler_;
  ExpatBudget budget_;
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_;
  XmlNamespaces namespaces_;
  std::set<std::string> entities_ = {"amp", "apos", "gt", "lt", "quot"};
  size_t lines_before_ = 0, skipped_depth_ = 0, work_ = 0;
  bool has_external_part_ = false, has_given_up_ = false;
  std::exception_ptr exception_;
};

}  // namespace

bool ParseXml(Reading& reading, TextStream& text, XmlHandler& handler) {
  return XmlParser(reading, handler).Parse(text);
}

}  // namespace lnf::graph
