#include "tests/fuzz/inputs.hpp"
#include "tests/fuzz/targets.hpp"

namespace ldatrain::fuzz {
namespace {

/// The known layouts, and the user's patterns.
void run_layouts(std::string_view bytes) {
  corpus::Source source;
  if ((take_choice(bytes) & 1) != 0) {
    source.document_start = "^=+ (?<date>.*)|^$";
    source.field_patterns = {R"(^(?<name>\w+): (?<text>.*))", R"((?=(?<ahead>é.))|\d*)"};
  }
  load_bytes(bytes, source);
}

Seeds layout_seeds() {
  Seeds seeds = {"\1== 2001\nfox: red\n\njay é1\n"};
  for (const std::string text :
       {"fox\nPaper\nMarch 1, 2001\nByline: A\nBody\nred fox\nLoad-Date: x\nEnd of Document\n",
        "1 of 2 DOCUMENTS\nPaper\nMarch 1, 2001\nBYLINE: A\nred fox\nLOAD-DATE: x\n",
        "<html><p>fox<p>9 words<p>1 March 2001<p>Paper<p>English<p>red<p>Document "
        "ABCDEF0123456789</html>",
        "HD\nfox\nPD\n1 March 2001\nLP\nred fox\nAN\nDocument ABCDEF0123456789\n",
        "____________________\nfox\nFull text: red fox\nProQuest document ID: 1\n",
        "1/2/23, 9:01 PM - A: red\nfox\n[01.02.23, 21:05:33] B: <Media omitted>\n",
        "WEBVTT\n\n00:01.000 --> 00:02.000\nred<c> fox</c>\n\nNOTE x\n\n1\n00:02.0 --> "
        "00:03.0\nred fox\n",
        "1\n00:00:01,000 --> 00:00:02,000\n{\\an8}red fox\n"}) {
    seeds.push_back('\0' + text);
  }
  return seeds;
}

/// Mail, and the cleaning of its text.
void run_mail(std::string_view bytes) {
  corpus::Source source;
  source.format = (take_choice(bytes) & 1) != 0 ? Format::kMail : Format::kDir;
  load_bytes(bytes, source);
}

Seeds mail_seeds() {
  Seeds seeds = {"\0b'caf\\xc3\\xa9\\nfox'"s};
  for (const std::string text :
       {"From a Mon Jan  2 10:00:00 2012\nFrom: =?utf-8?q?=C3=A9?= <a@b.org>\nSubject: Re: fox\n"
        "Date: 2 Jan 2005 10:00 +0000\nContent-Type: multipart/alternative; boundary=x\n\n--x\n"
        "Content-Type: text/plain; charset=latin1\nContent-Transfer-Encoding: "
        "base64\n\ncmVkIGZveA==\n"
        "--x\nContent-Type: text/html\n\n<p>fox\n--x--\n",
        "From: a\nSubject: fox\n\nA writes:\n> jay\n>> owl\nred http://a.b/c bit.ly/x www.d.e "
        "f@g.hi\n-- \n"
        "aB3dE5gH7jK9mN1pQ3sT5vW7yZ9bC1eF3hI5kL7nO9qR\n-----Original Message-----\nelk\n",
        "To: a\n\n*** START OF THE PROJECT GUTENBERG X ***\nfox\n*** END OF THE PROJECT GUTENBERG "
        "X ***\n"}) {
    seeds.insert(seeds.end(), {'\0' + text, '\1' + text});
  }
  return seeds;
}

const Registration kLayouts({"layouts", run_layouts, layout_seeds});
const Registration kMail({"mail", run_mail, mail_seeds});

}  // namespace
}  // namespace ldatrain::fuzz
