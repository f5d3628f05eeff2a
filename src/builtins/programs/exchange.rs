//! Values for a paper, another program or another day.

use std::path::Path;

use crate::builtins::prelude::*;
use crate::files::saved;
use crate::render;
use crate::render::export::{System, export};

builtins!(
    /// latex(value)
    /// A LaTeX formula for a value, without the dollar signs. It needs the packages amsmath and
    /// amssymb.
    ///     print(latex(x^2*dx/2 - 1))    # \frac{1}{2} x^{2} \partial_{x} - 1
    fn latex(call: &Call) -> Result<Value> {
        Ok(render::latex(&call[0].value).into())
    }

    /// to_json(value)
    /// A value as one line of JSON. Numbers stay exact, as strings.
    ///     print(to_json([true, -5/6]))    # [true,{"type":"number","text":"-5/6"}]
    fn to_json(call: &Call) -> Result<Value> {
        Ok(render::json::text(&call[0].value).into())
    }

    /// to_macaulay2(value)
    /// A Macaulay2 program that declares the value's ring and binds the value to `result`.
    ///     print(to_macaulay2(ideal(x*dx - 2, dy)))
    fn to_macaulay2(call: &Call) -> Result<Value> {
        let program = export(&call[0].value, System::Macaulay2);
        Ok(call[0].blame(program)?.into())
    }

    /// to_singular(value)
    /// A Singular program that declares the value's ring and binds the value to `result`.
    ///     print(to_singular(ideal(x*dx - 2, dy)))
    fn to_singular(call: &Call) -> Result<Value> {
        let program = export(&call[0].value, System::Singular);
        Ok(call[0].blame(program)?.into())
    }

    /// save(path, record)
    /// Writes named values of any type but functions to a text file, with their rings. The file is
    /// replaced in one step, and only if `save` has written it.
    ///     save("cusp.json", {f: x^2 - y^3, b: bfunction(x^2 - y^3)})
    fn save(call: &Call) -> Result<Value> {
        let path = path(&call[0])?;
        let Value::Record(record) = &call[1].value else {
            return Err(call[1]
                .wrong("a record")
                .with_help("give each value a name: save(path, {b: b, M: M})"));
        };
        let text = call[1].blame(render::json::saved(record.fields()))?;
        call[0].blame(saved::write(path, &text))?;
        Ok(Value::None)
    }

    /// load(path)
    /// The record that `save` wrote to a file. The file is read as data, and never run.
    ///     save("kept.json", {P: dx*x})
    ///     load("kept.json").P    # x*dx + 1
    fn load(call: &Call) -> Result<Value> {
        let interpreter = call.interpreter;
        let apply = |name: &str, values| {
            let function = interpreter.provided.find(name, false);
            let function = function.expect("a formula names only provided functions");
            interpreter.invoke(&function, values, call.span, call.frame)
        };
        call[0].blame(saved::read(path(&call[0])?, &apply))
    }
);

fn path(argument: &Argument) -> Result<&Path> {
    match argument.string().map(Path::new) {
        Ok(path) if path.file_name().is_some() => Ok(path),
        _ => Err(argument.wrong("the name of a file")),
    }
}
