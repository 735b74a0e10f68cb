#include <array>

#include "tests/fuzz/inputs.hpp"
#include "tests/fuzz/targets.hpp"

namespace ldatrain::fuzz {
namespace {

/// Decompression, encodings, the detection of formats, markup, and all the rules for words.
void run_text(std::string_view bytes) {
  constexpr std::array kChoices = {Format::kAuto, Format::kDir, Format::kMallet, Format::kGibbsLda};
  const unsigned choice = take_choice(bytes);
  corpus::Source source;
  source.format = kChoices[choice & 3];
  source.max_expansion = 1;
  corpus::WordRules rules;
  rules.stopwords = {"the", "l'", "it's"};
  rules.strip = (choice & 4) != 0;
  rules.find_phrases = (choice & 8) != 0;
  rules.lowercase = (choice & 16) == 0;
  if ((choice & 32) != 0) rules.tokenizer = corpus::TokenizerKind::kWhitespace;
  if ((choice & 64) != 0) rules.stem = "en";
  if ((choice & 0xc0) == 0x80) rules.version = corpus::kFirstRules;
  // Detection costs as much as many runs without it.
  if (choice == 0xcc) rules.stem = "auto";
  load_bytes(bytes, source, rules);
}

Seeds text_seeds() {
  return {
      "\0Red fox's den\r\n\r\nl’homme Straße 我们在北京 ภาษาไทย\n"s,
      "L<p a='b'>caf&eacute; &#x66;ox</p><!-- c --><script>d</script> http://e.f/g h@i.jk",
      "\xccthe red fox, red foxes, red fox, red fox, red fox",
      "\0\xff\xfen\0\xe9\0\n\0"s,
      "\0caf\xe9 \x93na\xefve\x94\r"s,
      "\0\xf1\xe5\xe3\xee\xe4\xed\xff \xf3\xf2\xf0\xee\xec"s,
      "\1<!DOCTYPE html><title>fox</title><style>p{}</style><p id=a title='>'>red <b>f</b>ox&nbsp;"
      "<noscript>jay</noscript><svg><![CDATA[den]]></svg><?x y?>&amp;lt;&#146;</p>"s,
      "\1com-\npost well-\r\nknown well-known so\u00ad\nft COVID-\n19",
      "\0C++ c#'s SARS-CoV\u20112 IL-1β a_b _c_d_ it’s كِتَـاب שָׁלוֹם\nIŞIK İzmir ırmak\n"s,
      "\0['red fox', u'c\\'\\x41', None]\n[[\"\\ud83d\\ude00a\"], []]\nc(\"jay\", NA)\nden\vowl\v"s,
      "\x84<p>red&nbsp;fox</p>",
      "\2a en red fox\nb\tde\tjay\n",
      "\0032\nred fox\njay\n",
  };
}

const Registration kText({"text", run_text, text_seeds});

}  // namespace
}  // namespace ldatrain::fuzz
