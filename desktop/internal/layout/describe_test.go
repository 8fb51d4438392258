package layout

import (
	"fmt"
	"go/types"
	"reflect"
	"strings"
)

func isInternal(path string) bool { return strings.Contains(path+"/", "/internal/") }

// surfaceOf returns a line for each thing that pkg exports, much as in Go's own api/*.txt.
func surfaceOf(pkg *types.Package) []string {
	d := describer{pkg: pkg}
	for _, name := range pkg.Scope().Names() {
		if object := pkg.Scope().Lookup(name); object.Exported() {
			d.object(object)
		}
	}
	return d.lines
}

type describer struct {
	pkg   *types.Package
	lines []string
}

func (d *describer) add(format string, args ...any) {
	d.lines = append(d.lines, strings.TrimPrefix(d.pkg.Path(), ours)+": "+fmt.Sprintf(format, args...))
}

func (d *describer) object(object types.Object) {
	switch object := object.(type) {
	case *types.Const:
		d.add("const %s %s = %s", object.Name(), d.spell(object.Type()), object.Val().ExactString())
	case *types.Var:
		d.add("var %s %s", object.Name(), d.spell(object.Type()))
	case *types.Func:
		d.add("func %s%s", object.Name(), d.signature(object.Signature()))
	case *types.TypeName:
		// An internal type is public through its alias, and has no other place in the list.
		named, ok := types.Unalias(object.Type()).(*types.Named)
		if ok && (!object.IsAlias() || isInternal(named.Obj().Pkg().Path())) {
			d.named(object.Name()+d.typeParameters(named.TypeParams()), named)
		} else {
			d.add("type %s = %s", object.Name(), d.spell(types.Unalias(object.Type())))
		}
	}
}

func (d *describer) named(name string, t *types.Named) {
	switch shape := t.Underlying().(type) {
	case *types.Struct:
		d.add("type %s struct", name)
		d.fields(name, shape)
	case *types.Interface:
		// One line has them all, since a method more would break its implementations.
		var methods []string
		for method := range shape.Methods() {
			methods = append(methods, method.Name()+d.signature(method.Signature()))
		}
		d.add("type %s interface { %s }", name, strings.Join(methods, "; "))
	default:
		d.add("type %s %s", name, d.spell(shape))
	}
	ofValue := types.NewMethodSet(t)
	for selection := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		method, receiver := selection.Obj().(*types.Func), name
		if ofValue.Lookup(method.Pkg(), method.Name()) == nil {
			receiver = "*" + name
		}
		if method.Exported() {
			d.add("method (%s) %s%s", receiver, method.Name(), d.signature(method.Signature()))
		}
	}
}

func (d *describer) fields(name string, shape *types.Struct) {
	for i := range shape.NumFields() {
		field := shape.Field(i)
		if !field.Exported() {
			continue
		}
		line := field.Name() + " " + d.spell(field.Type())
		if field.Embedded() {
			line = "embedded " + d.spell(field.Type())
		}
		if member, _, _ := strings.Cut(reflect.StructTag(shape.Tag(i)).Get("json"), ","); member != "" {
			line += fmt.Sprintf(" json:%q", member)
		}
		d.add("field %s, %s", name, line)
	}
}

// spell writes a type. A function goes without its parameters' names, which bind no caller.
func (d *describer) spell(t types.Type) string {
	if signature, ok := t.(*types.Signature); ok {
		return "func" + d.signature(signature)
	}
	return types.TypeString(t, func(other *types.Package) string {
		if other == d.pkg {
			return ""
		}
		return other.Name()
	})
}

func (d *describer) signature(s *types.Signature) string {
	parameters, results := d.spellAll(s.Params()), d.spellAll(s.Results())
	if last := len(parameters) - 1; s.Variadic() {
		parameters[last] = "..." + strings.TrimPrefix(parameters[last], "[]")
	}
	text := d.typeParameters(s.TypeParams()) + "(" + strings.Join(parameters, ", ") + ")"
	switch len(results) {
	case 0:
		return text
	case 1:
		return text + " " + results[0]
	}
	return text + " (" + strings.Join(results, ", ") + ")"
}

func (d *describer) spellAll(tuple *types.Tuple) (spelt []string) {
	for variable := range tuple.Variables() {
		spelt = append(spelt, d.spell(variable.Type()))
	}
	return spelt
}

func (d *describer) typeParameters(list *types.TypeParamList) string {
	if list.Len() == 0 {
		return ""
	}
	var spelt []string
	for parameter := range list.TypeParams() {
		spelt = append(spelt, parameter.Obj().Name()+" "+d.spell(parameter.Constraint()))
	}
	return "[" + strings.Join(spelt, ", ") + "]"
}
