package formula

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/pfail/pfail/internal/engine/invalid"
)

const longestSource = 1 << 20

// Compile turns source into a model whose columns are the given variables. A
// fault in source is an *Error; every error matches pfail.ErrInvalid.
func Compile(source string, variables []string, constants map[string]float64) (*Program, error) {
	if len(source) > longestSource {
		return nil, errorAt(source, 0, fmt.Sprintf("the formula has %d bytes; shorten it to %d at most", len(source), longestSource))
	}
	tokens, err := lex(source)
	if err != nil {
		return nil, err
	}
	p := &parser{source: source, tokens: tokens, names: make(map[string]*binding, len(variables))}
	p.nodes = make([]node, 0, len(variables)+len(tokens)/2)
	if err := p.declareAll(variables, constants); err != nil {
		return nil, err
	}
	result := p.formula()
	if p.err != nil {
		return nil, p.err
	}
	code, registers := schedule(p.nodes, result)
	program := newProgram(code, registers, len(variables))
	program.warnings, program.unusedConstants = p.warnings(result), p.unused("constant")
	return program, nil
}

func (p *parser) declareAll(variables []string, constants map[string]float64) error {
	p.names["pi"] = &binding{role: "constant", value: p.constant(math.Pi), used: true}
	for column, name := range variables {
		if err := p.declare(name, "variable", p.variable(column)); err != nil {
			return err
		}
	}
	for _, name := range slices.Sorted(maps.Keys(constants)) {
		if err := p.declare(name, "constant", p.constant(constants[name])); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) declare(name, role string, v value) error {
	if err := CheckName(name); err != nil {
		return invalid.Input(role, err)
	}
	if earlier := p.names[name]; earlier != nil {
		return invalid.Input(name, errors.New("is already a "+earlier.role+"; choose another name"))
	}
	p.names[name] = &binding{role: role, value: v}
	return nil
}

func (p *parser) unused(role string) (names []string) {
	for name, b := range p.names {
		if !b.used && b.role == role {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

func (p *parser) warnings(result value) (warnings []string) {
	for _, name := range p.unused("definition") {
		warnings = append(warnings, fmt.Sprintf("the formula does not use the definition %q", name))
	}
	if p.nodes[result].op.compares() {
		warnings = append(warnings, "the limit state is a comparison, so failure is where it is false; a margin such as R - S is clearer and guides the search")
	}
	return warnings
}

// schedule returns the nodes that result depends on, with their values in
// registers. A node is placed just before its first use, so a sum over many
// variables holds only one of them at a time.
func schedule(nodes []node, result value) (code []node, registers int) {
	order, uses := dependencies(nodes, result)
	register := make([]value, len(nodes))
	var free []value
	for _, v := range order {
		n := nodes[v]
		if len(free) == 0 {
			free = append(free, value(registers))
			registers++
		}
		n.result, free = free[len(free)-1], free[:len(free)-1]
		register[v] = n.result
		for i, arg := range n.args {
			if arg == none {
				n.args[i] = n.result // never read
				continue
			}
			n.args[i] = register[arg]
			if uses[arg]--; uses[arg] == 0 {
				free = append(free, register[arg])
			}
		}
		code = append(code, n)
	}
	return code, registers
}

// dependencies walks depth first, with a stack of its own since a long sum is
// as deep as it is long.
func dependencies(nodes []node, result value) (order []value, uses []int) {
	type visit struct {
		value value
		arg   int
	}
	uses = make([]int, len(nodes))
	for stack := []visit{{value: result}}; len(stack) > 0; {
		top := &stack[len(stack)-1]
		args := nodes[top.value].args
		if top.arg == len(args) || args[top.arg] == none {
			order, stack = append(order, top.value), stack[:len(stack)-1]
			continue
		}
		arg := args[top.arg]
		top.arg++
		if uses[arg]++; uses[arg] == 1 {
			stack = append(stack, visit{value: arg})
		}
	}
	return order, uses
}
