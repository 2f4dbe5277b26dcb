// Text as people save it: encodings, line ends, letter case. Every reader of files starts here.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace lnf {

// Turns a file's bytes into valid UTF-8 without a byte-order mark. Reads UTF-8, UTF-16 that has a
// byte-order mark, and otherwise Windows-1252. Line ends are kept. A broken UTF-16 unit becomes
// U+FFFD.
std::string DecodeText(std::string bytes);

// Turns each CRLF and each lone CR into LF.
std::string NormalizeLineEnds(std::string text);

// Where the first LF or CR is; the text's size if it has none.
size_t FindLineEnd(std::string_view text);

// The number of bytes before the first that is not ASCII.
size_t AsciiPrefix(std::string_view text);

bool IsValidUtf8(std::string_view text);

// Reads the code point at `*position`, which is less than text.size(), and moves past it. A byte
// that starts no valid sequence is read as U+FFFD.
char32_t NextCodePoint(std::string_view text, size_t* position);

void AppendCodePoint(char32_t code_point, std::string* text);

// True of every Unicode space, the no-break and zero-width ones included, and of line ends.
bool IsSpace(char32_t code_point);

// The number of terminal columns that `text` takes.
size_t DisplayWidth(std::string_view text);

// Unicode's full case mappings, which do not depend on the language: ß becomes SS.
std::string ToUpper(std::string_view text);
std::string ToLower(std::string_view text);

// The one spelling of a name: upper case, in Unicode's NFC. Names that differ only in letter case
// or in how their accents are encoded get the same spelling.
std::string CanonicalName(std::string_view name);

}  // namespace lnf
