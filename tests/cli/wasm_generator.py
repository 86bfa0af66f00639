"""Writes random WebAssembly programs that always end, and seldom in a trap."""
import random

from wasm_support import TYPES, instructions

VALUE_TYPES = list(TYPES.values())
INTEGER_HEAVY = ["i32"] * 6 + ["i64"] * 4 + ["f32", "f64"]
LOCALS = ["i32", "i64", "f32", "f64", "i32", "i64", "i32"]  # the first two are the parameters
FUEL = len(LOCALS)  # the local that counts a function's jumps back
ROWS = instructions()
# The bits of a NaN are open, so nothing may look at them; and most floats would make trunc trap.
OPERATORS = [row for row in ROWS if row[1] == "NONE"
             and not any(word in row[0] for word in ("reinterpret_f", "copysign", "trunc_f"))]
LOADS = [row for row in ROWS if ".load" in row[0]]
STORES = [row for row in ROWS if ".store" in row[0] and row[0][0] == "i"]


class Generator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.results = []  # of the functions so far, which later ones may call
        self.labels = []  # what a branch to each enclosing block carries; "loop" for a loop

    def constant(self, kind):
        bits, pick = int(kind[1:]), self.random
        if kind[0] == "f":
            return f"({kind}.const {pick.choice([0.0, -0.0, 0.5, 1e10, 'inf', pick.uniform(-9, 9)])})"
        edge = (1 << pick.choice([0, 7, 8, 15, 16, 31, 32, 63, pick.randrange(bits)])) + pick.randint(-1, 1)
        value = pick.choice([edge, -edge, pick.randrange(70), pick.getrandbits(bits)])
        return f"({kind}.const {value % (1 << bits)})"

    def local(self, kind):
        return self.random.choice([index for index, each in enumerate(LOCALS) if each == kind])

    def address(self, depth):
        masked = f"(i32.and {self.value('i32', depth)} (i32.const 63))"
        if self.random.random() < 0.001:
            return f"offset=65500 {masked}"
        pointer = self.random.choice([masked, f"(local.tee {self.local('i32')} {masked})", "(i32.const 5)"])
        return f"offset={self.random.randrange(20)} {pointer}"

    def operation(self, kind, depth):
        name, _, operands, _ = self.random.choice([row for row in OPERATORS if row[3] == kind and (
            kind[0] == "f" or row[2][0][0] == "i" or self.random.random() < 0.3)])
        values = [self.value(operand, depth) for operand in operands]
        if name[0] == "i" and ("div" in name or "rem" in name) and self.random.random() < 0.995:
            values[1] = self.random.choice([f"({kind}.or {values[1]} ({kind}.const 1))",
                                            f"({kind}.const {self.random.choice([1, 3, 8, -2, -7])})"])
        return f"({name} {' '.join(values)})"

    def body(self, label, kind, depth):
        self.labels.append(label)
        text = " ".join(self.statement(depth) for _ in range(self.random.randrange(3)))
        text += self.value(kind, depth) if kind else ""
        self.labels.pop()
        return text

    def block(self, kind, depth):
        result = f"(result {kind})" if kind else ""
        form = self.random.choice(["block", "block", "loop", "if", "if"])
        if form != "if":
            return f"({form} {result} {self.body('loop' if form == 'loop' else kind, kind, depth)})"
        otherwise = f"(else {self.body(kind, kind, depth)})" if kind or self.random.random() < 0.5 else ""
        return f"{self.value('i32', depth)} (if {result} (then {self.body(kind, kind, depth)}) {otherwise})"

    def targets(self, label):
        return [depth for depth, each in enumerate(reversed(self.labels)) if each == label]

    def branch_if(self, kind, depth):
        if not self.targets(kind):
            return self.block(kind, depth)
        carried = self.value(kind, depth) if kind else ""
        return f"(br_if {self.random.choice(self.targets(kind))} {carried} {self.value('i32', depth)})"

    def leave(self, depth):
        """A branch forwards, or a return, after which code is dead."""
        kind = self.random.choice([label for label in self.labels[-3:] + self.labels[:1] if label != "loop"])
        labels = [str(self.random.choice(self.targets(kind))) for _ in range(self.random.randint(1, 4))]
        carried = self.value(kind, depth) if kind else ""
        if labels[0] == str(len(self.labels) - 1) and self.random.random() < 0.5:
            return f"(return {carried})"
        if self.random.random() < 0.4:
            return f"(br {labels[0]} {carried})"
        return f"(br_table {' '.join(labels)} {carried} (i32.and {self.value('i32', depth)} (i32.const 3)))"

    def repeat(self, depth):
        if not self.targets("loop"):
            return f"(loop {self.body('loop', None, depth)} (br_if 0 {self.spend_fuel()}))"
        return f"(br_if {self.random.choice(self.targets('loop'))} {self.spend_fuel()})"

    def spend_fuel(self):
        return f"(i32.lt_u (local.tee {FUEL} (i32.add (local.get {FUEL}) (i32.const 1))) (i32.const 6))"

    def call(self, kind, depth):
        callees = [index for index, result in enumerate(self.results[:4]) if result == kind]
        if not callees:
            return self.operation(kind, depth)
        callee, arguments = self.random.choice(callees), self.value("i32", depth) + self.value("i64", depth)
        return self.random.choice([f"(call $f{callee} {arguments})",
                                   f"(call_indirect (type ${kind}) {arguments} (i32.const {callee}))"])

    def pile(self, kind, depth):
        """Many values wait on the stack while locals change."""
        count = self.random.choice([2, 3, 20])
        values = "".join(self.value(kind, min(depth, 1)) for _ in range(count))
        return values + self.statement(depth) + f"({kind}.sub)" * (count - 1)

    def value(self, kind, depth):
        if depth <= 0 or self.random.random() < 0.1:
            return self.random.choice([self.constant(kind), f"(global.get ${kind})"]
                                      + [f"(local.get {self.local(kind)})"] * 3)
        depth -= 1
        load = self.random.choice([row[0] for row in LOADS if row[3] == kind])
        forms = [
            (30, lambda: self.operation(kind, depth)),
            (8, lambda: f"(local.tee {self.local(kind)} {self.value(kind, depth)})"),
            (5, lambda: f"(select {self.value(kind, depth)} {self.value(kind, depth)}"
                        f" {self.value('i32', depth)})"),
            (4, lambda: f"({load} {self.address(depth)})"),
            (5, lambda: self.block(kind, depth)),
            (2, lambda: self.branch_if(kind, depth)),
            (1, lambda: self.call(kind, depth)),
            (1, lambda: self.pile(kind, depth)),
        ]
        return self.choose(forms)

    def statement(self, depth):
        kind, depth = self.random.choice(INTEGER_HEAVY), depth - 1
        store, _, (_, stored), _ = self.random.choice(STORES)
        forms = [
            (8, lambda: f"(local.set {self.local(kind)} {self.value(kind, depth)})"),
            (6, lambda: f"(call ${kind} {self.value(kind, depth)})"),
            (1, lambda: f"(global.set ${kind} {self.value(kind, depth)})"),
            (1, lambda: f"(drop {self.value(kind, depth)})"),
            (3, lambda: f"({store} {self.address(depth)} {self.value(stored, depth)})"),
        ]
        if depth > 0:
            forms += [(4, lambda: self.block(None, depth)), (2, lambda: self.branch_if(None, depth)),
                      (2, lambda: self.repeat(depth)),
                      (2 * (len(self.labels) > 1), lambda: self.leave(depth))]
        return self.choose(forms)

    def choose(self, forms):
        return self.random.choices([form for _, form in forms], [weight for weight, _ in forms])[0]()

    def function(self):
        kind = self.random.choice(INTEGER_HEAVY)
        self.labels = [kind]
        text = "\n".join(self.statement(5) for _ in range(8))
        text += "".join(f"(call ${each} (local.get {index}))" for index, each in enumerate(LOCALS))
        text += self.value(kind, 3)
        self.results.append(kind)
        return f"(func $f{len(self.results) - 1} (type ${kind}) (local {' '.join(LOCALS[2:])} i32)\n{text})\n"


def program(seed, function_count):
    """Declarations, and the body of a function that calls all of the others."""
    generator = Generator(seed)
    data = "".join(f"\\{generator.random.randrange(256):02x}" for _ in range(96))
    text = f'(memory 1) (data (i32.const 0) "{data}")\n'
    for kind in VALUE_TYPES:
        text += f"(type ${kind} (func (param i32 i64) (result {kind})))"
        text += f"(global ${kind} (mut {kind}) {generator.constant(kind)})\n"
    text += "".join(generator.function() for _ in range(function_count))
    text += f"(table funcref (elem {' '.join(f'$f{index}' for index in range(function_count))}))"
    calls = [f"(call ${kind} (call $f{index} {generator.constant('i32')} {generator.constant('i64')}))"
             for _ in range(3) for index, kind in enumerate(generator.results)]
    return text, "\n".join(calls)
