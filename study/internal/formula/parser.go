package formula

import (
	"fmt"
	"maps"
	"slices"

	"github.com/pfail/pfail/internal/userio/spelling"
)

const deepest = 200

// binding is what a name stands for.
type binding struct {
	role  string // "variable", "constant" or "definition"
	value value
	used  bool
}

// parser builds the graph by recursive descent. After its first fault it sees
// only the end of the text, so that every rule returns at once.
type parser struct {
	graph
	source string
	tokens []token
	names  map[string]*binding
	depth  int
	err    error
}

func (p *parser) fail(at token, message string) value {
	if p.err == nil {
		p.err = errorAt(p.source, at.offset, message)
	}
	p.tokens = p.tokens[len(p.tokens)-1:]
	return p.constant(0)
}

func (p *parser) peek() token { return p.tokens[0] }

func (p *parser) next() token {
	t := p.peek()
	if t.kind != endOfText {
		p.tokens = p.tokens[1:]
	}
	return t
}

func (p *parser) accept(symbol string) bool {
	found := p.peek().text == symbol
	if found {
		p.next()
	}
	return found
}

// unexpected reports the token that follows a complete expression.
func (p *parser) unexpected(want string) {
	t := p.peek()
	message := fmt.Sprintf("expected %s, not %v", want, t)
	switch {
	case t.kind == nameToken || t.kind == numberToken || t.text == "(":
		message = fmt.Sprintf("an operator is missing before %v; write a product with *", t)
	case t.text == "=":
		message += "; compare with ==, or define one name at the start of a line"
	case t.text == ",":
		message += "; write decimals with a point"
	}
	p.fail(t, message)
}

func (p *parser) formula() value {
	if p.peek().kind == endOfText {
		return p.fail(p.peek(), "the formula is empty; write the limit state, such as R - S")
	}
	var defined token
	for p.peek().kind == nameToken && p.tokens[1].text == "=" {
		defined = p.peek()
		p.definition()
	}
	first := p.peek()
	result := p.expression()
	if p.peek().kind == endOfLine {
		p.fail(first, "only the last line may be a bare expression; write name = ... here, or end the line with an operator to continue it")
	} else if p.peek().kind != endOfText {
		p.unexpected("an operator")
	}
	// "g = R" above "- S" would otherwise pass for the limit state -S.
	if b := p.names[defined.text]; b != nil && !b.used && (first.text == "+" || first.text == "-") {
		p.fail(first, fmt.Sprintf("this line starts with a sign and does not use %v; to continue the line above, end that one with the operator", defined))
	}
	return result
}

func (p *parser) definition() {
	name := p.next()
	p.next()
	if err := CheckName(name.text); err != nil {
		p.fail(name, err.Error())
	} else if earlier := p.names[name.text]; earlier != nil {
		p.fail(name, fmt.Sprintf("%v is already a %s; choose another name", name, earlier.role))
	}
	p.names[name.text] = &binding{role: "definition", value: p.expression()}
	switch p.peek().kind {
	case endOfLine:
		p.next()
	case endOfText:
		p.fail(name, fmt.Sprintf("the last line must be the limit state, not an assignment; remove \"%s =\", or add a last line", name.text))
	default:
		p.unexpected("an operator")
	}
}

func (p *parser) nested(rule func(*parser) value) value {
	if p.depth >= deepest {
		return p.fail(p.peek(), fmt.Sprintf("nested more than %d deep; name some parts on lines of their own", deepest))
	}
	p.depth++
	v := rule(p)
	p.depth--
	return v
}

func (p *parser) expression() value {
	condition := p.comparison()
	if !p.accept("?") {
		return condition
	}
	then := p.nested((*parser).expression)
	if !p.accept(":") {
		p.unexpected(`the ":" of c ? a : b`)
	}
	return p.choose(condition, then, p.nested((*parser).expression))
}

func (p *parser) comparison() value {
	left := p.sum()
	op, found := comparisons[p.peek().text]
	if !found {
		return left
	}
	p.next()
	right := p.sum()
	if _, chained := comparisons[p.peek().text]; chained {
		return p.fail(p.peek(), "comparisons cannot be chained; for a < x < b write min(a < x, x < b)")
	}
	return p.apply(op, left, right)
}

func (p *parser) sum() value {
	total := runningSum{start: p.product()}
	for {
		switch {
		case p.accept("+"):
			total.add(&p.graph, opAdd, p.product())
		case p.accept("-"):
			total.add(&p.graph, opSubtract, p.product())
		default:
			return total.value(&p.graph)
		}
	}
}

func (p *parser) product() value {
	left := p.signed()
	for {
		switch {
		case p.accept("*"):
			left = p.multiply(left, p.signed())
		case p.accept("/"):
			left = p.apply(opDivide, left, p.signed())
		default:
			return left
		}
	}
}

func (p *parser) signed() value {
	if p.accept("-") {
		return p.multiply(p.nested((*parser).signed), p.constant(-1))
	}
	if p.accept("+") {
		return p.nested((*parser).signed)
	}
	base := p.operand()
	if p.accept("^") {
		return p.power(base, p.nested((*parser).signed))
	}
	return base
}

func (p *parser) operand() value {
	t := p.next()
	switch {
	case t.kind == numberToken:
		return p.constant(t.number)
	case t.kind == nameToken && p.peek().text == "(":
		return p.call(t)
	case t.kind == nameToken:
		return p.lookUp(t)
	case t.text == "(":
		inner := p.nested((*parser).expression)
		p.closeBracket(t)
		return inner
	default:
		return p.fail(t, fmt.Sprintf(`expected a number, a name or "(", not %v`, t))
	}
}

func (p *parser) closeBracket(open token) {
	if p.peek().kind == endOfText {
		p.fail(open, `this bracket is never closed; add a ")"`)
	} else if !p.accept(")") {
		p.unexpected(`")"`)
	}
}

func (p *parser) lookUp(name token) value {
	if b := p.names[name.text]; b != nil {
		b.used = true
		return b.value
	}
	if _, isFunction := functions[name.text]; isFunction {
		return p.fail(name, fmt.Sprintf("%v is a function; write %s(...)", name, name.text))
	}
	mend := "declare it as a variable or a constant, or define it on an earlier line"
	if near := spelling.Suggest(name.text, slices.Sorted(maps.Keys(p.names))); near != "" {
		mend = fmt.Sprintf("did you mean %q?", near)
	}
	return p.fail(name, fmt.Sprintf("unknown name %v; %s", name, mend))
}

func (p *parser) call(name token) value {
	op, found := functions[name.text]
	if !found {
		return p.fail(name, p.notAFunction(name))
	}
	open := p.next()
	if p.peek().text == ")" {
		return p.fail(name, fmt.Sprintf("%s needs an argument; write %[1]s(x)", name.text))
	}
	result, count := p.nested((*parser).expression), 1
	variadic := op == opMin || op == opMax
	for ; p.accept(","); count++ {
		if argument := p.nested((*parser).expression); variadic {
			result = p.apply(op, result, argument)
		}
	}
	p.closeBracket(open)
	if variadic {
		return result
	}
	if count != 1 {
		return p.fail(name, fmt.Sprintf("%s takes 1 argument, not %d; write %[1]s(x)", name.text, count))
	}
	return p.apply(op, result, none)
}

func (p *parser) notAFunction(name token) string {
	if b := p.names[name.text]; b != nil {
		return fmt.Sprintf("%v is a %s, not a function; write a product with *", name, b.role)
	}
	mend := map[string]string{
		"ln":  "the natural logarithm is log",
		"pow": "write a power with ^",
		"if":  "write a choice as c ? a : b",
	}[name.text]
	if mend == "" {
		mend = spelling.Hint(name.text, slices.Sorted(maps.Keys(functions)))
	}
	return fmt.Sprintf("unknown function %v; %s", name, mend)
}
