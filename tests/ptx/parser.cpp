#include <cstring>
#include <map>
#include <utility>

#include "tests/ptx/program.hpp"
#include "tests/ptx/scanner.hpp"

namespace ldatrain::ptx {
namespace {

/// A register, a variable's address, or a label's number.
struct Symbol {
  enum class Kind : std::uint8_t { kRegister, kVariable, kLabel } kind;
  std::uint64_t value;
  Space space = Space::kGeneric;
};
using Scope = std::map<std::string, Symbol, std::less<>>;

struct Declaration {
  std::string name;
  std::uint32_t alignment = 1;
  std::uint32_t element = 0;
  std::uint32_t size = 0;
};

/// What follows a state space: `.align 8 .b8 name[16]`.
Declaration declaration(Scanner& in) {
  Declaration made;
  while (in.peek().starts_with('.')) {
    const std::string_view word = in.next();
    if (word == ".align") {
      made.alignment = static_cast<std::uint32_t>(in.number());
    } else if (word.size() > 2 && std::isdigit(word[2]) != 0) {
      made.element = std::stoi(std::string(word.substr(2))) / 8;
    }
  }
  made.alignment = std::max(made.alignment, made.element);
  made.name = in.next();
  made.size = made.element;
  if (in.take("[")) {
    made.size *= in.at_number() ? static_cast<std::uint32_t>(in.number()) : 0;
    in.expect("]");
  }
  return made;
}

Extent place(const Declaration& variable, std::uint32_t& used) {
  const std::uint32_t offset =
      (used + variable.alignment - 1) / variable.alignment * variable.alignment;
  used = offset + variable.size;
  return {offset, variable.size};
}

std::vector<Declaration> parameter_list(Scanner& in) {
  std::vector<Declaration> list;
  if (!in.take("(")) return list;
  for (; !in.take(")"); in.take(",")) {
    in.expect(".param");
    list.push_back(declaration(in));
  }
  return list;
}

/// Lets registers that live within one basic block share a few slots, so that a warp fits a cache.
void share_registers(Kernel& kernel, const std::vector<std::size_t>& labels) {
  std::vector<bool> starts_block(kernel.code.size() + 1);
  for (const std::size_t label : labels) starts_block[label] = true;
  const auto each_register = [](Instruction& instruction, const auto& visit) {
    if (instruction.guard != kNone) visit(instruction.guard);
    for (std::size_t i = 0; i < instruction.count; ++i) {
      if (instruction.operands[i] >= 0) visit(instruction.operands[i]);
    }
  };
  constexpr std::size_t kForever = ~std::size_t{0};
  std::vector<std::size_t> block_of(kernel.registers, kForever);
  std::vector<std::size_t> last_use(kernel.registers);
  for (const Kernel::Special& special : kernel.specials) last_use[special.target] = kForever;
  for (std::size_t pc = 0, block = 0; pc < kernel.code.size(); ++pc) {
    if (starts_block[pc]) block = pc;
    each_register(kernel.code[pc], [&](Operand r) {
      if (block_of[r] == kForever) block_of[r] = block;
      last_use[r] = std::max(last_use[r], block_of[r] == block ? pc : kForever);
    });
  }

  std::vector<Operand> slots(kernel.registers, kNone);
  std::vector<Operand> spare;
  kernel.registers = 0;
  const auto rename = [&](Operand& r) {
    if (slots[r] == kNone && (last_use[r] == kForever || spare.empty())) {
      slots[r] = static_cast<Operand>(kernel.registers++);
    } else if (slots[r] == kNone) {
      slots[r] = spare.back();
      spare.pop_back();
    }
    r = slots[r];
  };
  for (Kernel::Special& special : kernel.specials) rename(special.target);
  for (std::size_t pc = 0; pc < kernel.code.size(); ++pc) {
    Instruction before = kernel.code[pc];
    each_register(kernel.code[pc], rename);
    each_register(before, [&](Operand r) {
      if (last_use[r] == pc && slots[r] != kNone) spare.push_back(std::exchange(slots[r], kNone));
    });
  }
}

class Parser {
 public:
  explicit Parser(std::string_view module) : module_(module) {}

  Kernel parse(std::string_view name) {
    kernel_.name = name;
    Scanner in(from(".entry " + kernel_.name + "("));
    in.next();
    in.next();
    scopes_.resize(2);
    for (const Declaration& parameter : parameter_list(in)) {
      kernel_.parameters.push_back(place(parameter, kernel_.parameter_bytes));
      scopes_.back()[parameter.name] = {Symbol::Kind::kVariable, kernel_.parameters.back().offset,
                                        Space::kParam};
    }
    while (in.peek() != "{") {
      if (in.next() == ".maxntid") kernel_.most_threads = static_cast<std::uint32_t>(in.number());
    }
    body(in);
    emit({.flow = Flow::kExit}, "exit");
    for (Instruction& instruction : kernel_.code) {
      if (instruction.flow != Flow::kBranch) continue;
      instruction.offset = static_cast<std::int64_t>(labels_[instruction.offset]);
    }
    share_registers(kernel_, labels_);
    return std::move(kernel_);
  }

 private:
  /// The module from the start of the line that holds `text`'s first, or last, occurrence.
  std::string_view from(const std::string& text, bool last = false) const {
    const std::size_t at = last ? module_.rfind(text) : module_.find(text);
    if (at == std::string_view::npos) throw Trap("the module has no " + text);
    return module_.substr(text[0] == '.' ? at : module_.rfind('\n', at));
  }

  /// A function's body. Its labels are its own, and `ret` jumps to its end.
  void body(Scanner& in) {
    const std::size_t outer = std::exchange(function_scope_, scopes_.size() - 1);
    in.expect("{");
    block(in);
    labels_[label("ret")] = kernel_.code.size();
    function_scope_ = outer;
  }

  void block(Scanner& in) {
    scopes_.emplace_back();
    while (!in.take("}")) {
      const std::string_view text = in.rest().substr(0, in.rest().find(';'));
      if (in.take("{")) {
        block(in);
      } else if (in.peek().starts_with('.')) {
        directive(in, scopes_.back());
      } else if (Scanner ahead = in; ahead.next(), ahead.take(":")) {
        labels_[label(in.next())] = kernel_.code.size();
        in = ahead;
      } else {
        try {
          statement(in, text);
        } catch (const Trap& trap) {
          throw Trap(std::string(trap.what()) + ", at `" + std::string(text) + "`");
        }
      }
    }
    scopes_.pop_back();
  }

  void directive(Scanner& in, Scope& scope) {
    const std::string_view word = in.next();
    if (word == ".pragma" || word == ".loc") {
      in.skip_past(word == ".loc" ? '\n' : ';');
    } else if (word == ".extern" || word == ".weak" || word == ".visible") {
      directive(in, scope);
    } else if (word == ".reg") {
      registers(in, scope);
    } else {
      declare(word, in, scope);
    }
  }

  /// A variable in the space that `word` names.
  void declare(std::string_view word, Scanner& in, Scope& scope) {
    const Declaration variable = declaration(in);
    Symbol& symbol = scope[variable.name] = {Symbol::Kind::kVariable, 0};
    if (word == ".local" || word == ".param") {
      symbol = {symbol.kind, place(variable, kernel_.local_bytes).offset, Space::kLocal};
    } else if (word == ".shared") {
      if (variable.size > 0) kernel_.shared.push_back(place(variable, kernel_.shared_bytes));
      symbol.value = (variable.size > 0 ? kernel_.shared.size() : 1) << kSharedBits;
    } else if (word == ".global") {
      symbol.value = global_variable(in, variable);
    } else {
      throw Trap("unknown directive " + std::string(word));
    }
    in.expect(";");
  }

  void registers(Scanner& in, Scope& scope) {
    in.next();
    for (; !in.take(";"); in.take(",")) {
      const std::string name(in.next());
      if (!in.take("<")) {
        scope[name] = {Symbol::Kind::kRegister, kernel_.registers++};
        continue;
      }
      for (std::uint64_t i = in.number(); i-- > 0;) {
        scope[name + std::to_string(i)] = {Symbol::Kind::kRegister, kernel_.registers++};
      }
      in.expect(">");
    }
  }

  /// Each kernel gets a copy of its own, which suits constants only.
  static std::uint64_t global_variable(Scanner& in, const Declaration& variable) {
    const std::uint64_t address = global_memory().allocate(variable.size);
    std::memset(global_memory().at(address, variable.size), 0, variable.size);
    if (!in.take("=")) return address;
    in.take("{");
    for (std::uint64_t at = address; in.at_number(); at += variable.element, in.take(",")) {
      const std::uint64_t value = in.number();
      std::memcpy(global_memory().at(at, variable.element), &value, variable.element);
    }
    in.take("}");
    return address;
  }

  std::size_t label(std::string_view name) {
    const auto [entry, is_new] = scopes_[function_scope_].try_emplace(
        std::string(name), Symbol{Symbol::Kind::kLabel, labels_.size()});
    if (is_new) labels_.push_back(0);
    return entry->second.value;
  }

  Symbol symbol(std::string_view name) {
    for (std::size_t s = scopes_.size(); s-- > 0;) {
      if (const auto found = scopes_[s].find(name); found != scopes_[s].end()) return found->second;
    }
    if (name.starts_with('%')) {
      kernel_.specials.push_back({std::string(name), static_cast<Operand>(kernel_.registers)});
      return scopes_[0][std::string(name)] = {Symbol::Kind::kRegister, kernel_.registers++};
    }
    Scanner in(from(" " + std::string(name)));
    directive(in, scopes_[0]);
    return scopes_[0].at(std::string(name));
  }

  Operand constant(std::uint64_t value) {
    const auto [entry, is_new] =
        constants_.try_emplace(value, ~static_cast<Operand>(constants_.size()));
    if (is_new) kernel_.constants.emplace_back().fill(value);
    return entry->second;
  }

  Operand value(Scanner& in, Instruction& instruction) {
    if (in.at_number()) return constant(in.number());
    if (in.take("WARP_SZ")) return constant(kLanes);
    if (in.take("_")) return static_cast<Operand>(kernel_.registers++);
    if (in.take("!")) {
      Instruction negation{.count = 2};
      negation.operands = {static_cast<Operand>(kernel_.registers++), 0};
      negation.operands[1] = value(in, instruction);
      decode_arithmetic({{"not", "pred"}}, negation);
      emit(negation, "not.pred");
      return negation.operands[0];
    }
    const Symbol found = symbol(in.next());
    if (found.kind == Symbol::Kind::kRegister) return static_cast<Operand>(found.value);
    instruction.space = found.space;  // a call's parameters are in local memory
    return constant(found.value);
  }

  void statement(Scanner& in, std::string_view text) {
    Instruction instruction;
    if (in.take("@")) {
      instruction.guard_is_negated = in.take("!");
      instruction.guard = value(in, instruction);
    }
    Opcode opcode;
    for (std::string_view rest = in.next(); !rest.empty();) {
      opcode.words.push_back(rest.substr(0, rest.find('.')));
      rest.remove_prefix(std::min(rest.size(), opcode.words.back().size() + 1));
    }
    if (opcode.name() == "call" && instruction.guard == kNone) {
      call(in);
      return;
    }
    if (opcode.name() == "bra" || opcode.name() == "ret" || opcode.name() == "exit") {
      instruction.flow = opcode.name() == "exit" ? Flow::kExit : Flow::kBranch;
      instruction.offset =
          static_cast<std::int64_t>(label(opcode.name() == "bra" ? in.next() : "ret"));
      in.expect(";");
      emit(instruction, text);
      return;
    }
    if (opcode.name() == "mov" && in.peek() == "{") instruction.offset = 1;
    while (!in.take(";")) {
      if (in.take("+")) {
        instruction.offset = static_cast<std::int64_t>(in.number());
      } else if (std::string_view(",|{}[]").find(in.peek()) != std::string_view::npos) {
        in.next();
      } else {
        instruction.operands.at(instruction.count++) = value(in, instruction);
      }
    }
    instruction.is_fp64 = opcode.has("f64") && opcode.name() != "ld" && opcode.name() != "st" &&
                          opcode.name() != "mov";
    if (!decode_access(opcode, instruction) && !decode_collective(opcode, instruction) &&
        !decode_arithmetic(opcode, instruction)) {
      throw Trap("unknown instruction");
    }
    emit(instruction, text);
  }

  /// Parses the callee in place, with its parameters standing for the caller's.
  void call(Scanner& in) {
    std::vector<Symbol> actual;
    const auto arguments = [&] {
      if (!in.take("(")) return;
      for (; !in.take(")"); in.take(",")) actual.push_back(symbol(in.next()));
      in.take(",");
    };
    arguments();
    const std::string name(in.next());
    in.take(",");
    arguments();
    in.expect(";");

    Scanner callee(from(" " + name + "(", true));
    while (callee.next() != ".func") continue;
    std::vector<Declaration> formal = parameter_list(callee);
    callee.expect(name);
    std::ranges::move(parameter_list(callee), std::back_inserter(formal));
    if (scopes_.size() > 200) throw Trap("recursion");
    scopes_.emplace_back();
    for (std::size_t i = 0; i < formal.size(); ++i) scopes_.back()[formal[i].name] = actual.at(i);
    body(callee);
    scopes_.pop_back();
  }

  void emit(const Instruction& instruction, std::string_view text) {
    kernel_.code.push_back(instruction);
    kernel_.text.push_back(text);
  }

  std::string_view module_;
  Kernel kernel_;
  std::vector<Scope> scopes_;  ///< The module's first.
  std::size_t function_scope_ = 0;
  std::vector<std::size_t> labels_;
  std::map<std::uint64_t, Operand> constants_;
};

}  // namespace

void Opcode::allow(std::string_view known, std::size_t types) const {
  const std::string list = " " + std::string(known) + " ";
  for (std::size_t i = 1; i + types < words.size(); ++i) {
    if (list.find(" " + std::string(words[i]) + " ") == std::string::npos) {
      throw Trap("unknown modifier ." + std::string(words[i]));
    }
  }
}

Kernel parse_kernel(std::string_view module, std::string_view name) {
  return Parser(module).parse(name);
}

}  // namespace ldatrain::ptx
