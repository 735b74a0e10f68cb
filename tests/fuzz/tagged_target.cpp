#include <array>

#include "tests/fuzz/inputs.hpp"
#include "tests/fuzz/targets.hpp"

namespace ldatrain::fuzz {
namespace {

void run_tagged(std::string_view bytes) {
  constexpr std::array kChoices = {Format::kAuto, Format::kRis, Format::kWos, Format::kMedline,
                                   Format::kBibtex};
  const unsigned choice = take_choice(bytes);
  corpus::Source source;
  source.format = kChoices[(choice / 2) % kChoices.size()];
  if ((choice & 1) != 0) source.text_fields = {"title", "keywords"};
  load_bytes(bytes, source);
}

Seeds tagged_seeds() {
  Seeds seeds;
  for (const std::string text :
       {"1.\nTY  - JOUR\nTI  - red fox\nAB  - blue\njay © 2020\nKW  - owl\nelk\nPY  - 2001//\n"
        "ID  - 1\nER  - TY  - GEN\nT1 - owl\n",
        "FN x\nVR 1.0\nPT J\nAU Fox\n   Jay\nTI red\n   fox\nEA MAY 2001\nUT W:1\nER\n\nEF",
        "PMID- 1\nTI  - red\n      fox\nAID - 10.1/x [doi]\n\nPMID- 1\nAB  - jay\n",
        "% a\n@string{f = \"fox\"}\n@comment{{a}}\n@book(k, title = {r\\'{e}d } # f, year = 2001)\n"
        "@misc{k,\ntitle={{$\\alpha_1$ \\ss \\cite{a} -- \\emph{jay}},\n}\n"}) {
    seeds.insert(seeds.end(), {'\0' + text, '\1' + text});
  }
  return seeds;
}

const Registration kTagged({"tagged", run_tagged, tagged_seeds});

}  // namespace
}  // namespace ldatrain::fuzz
