//! Printing, text, help and time.

use crate::builtins::help;
use crate::builtins::prelude::*;
use crate::eval::narrator;

builtins!(
    /// print(values...)
    /// Prints the values on one line, with a space between them. A string prints without its
    /// quotes.
    ///     print("the square is", (x + 1)^2)    # the square is x^2 + 2*x + 1
    fn print(call: &Call) -> Result<Value> {
        let values: Vec<Value> = call.given().map(|given| given.value.clone()).collect();
        call.interpreter.print_line(&text::joined(&values, " "))?;
        Ok(Value::None)
    }

    /// str(value)
    /// The text that `print` shows for a value.
    ///     str(dx*x)    # "x*dx + 1"
    fn text_of(call: &Call) -> Result<Value> {
        Ok(text::joined(std::slice::from_ref(&call[0].value), "").into())
    }

    /// join(values, separator)
    /// The texts of the values, with the separator between them.
    ///     join([1, x, "z"], " & ")    # "1 & x & z"
    fn join(call: &Call) -> Result<Value> {
        Ok(text::joined(call[0].list()?, call[1].string()?).into())
    }

    /// type(value)
    /// The name of a value's type. Polynomials, rational functions and operators are all of type
    /// "element".
    ///     [type(v) for v in [1/2, x, D, ideal(dx)]]    # ["number", "element", "ring", "ideal"]
    fn type_of(call: &Call) -> Result<Value> {
        Ok(call[0].value.type_name().into())
    }

    /// eval(text)
    /// The value of an expression given as text. It sees the names of the place where it is called.
    ///     eval("dx*x")    # x*dx + 1
    fn eval(call: &Call) -> Result<Value> {
        call.interpreter
            .evaluate_text(call[0].string()?, call.frame)
    }

    /// error(text)
    /// Stops the script with this message.
    ///     fn half(n) = if n % 2 == 0 { n/2 } else { error("{n} is odd") }
    ///     half(10)    # 5
    fn error(call: &Call) -> Result<Value> {
        Err(Error::new(call[0].string()?))
    }

    /// clock()
    /// The seconds since the start of the session, to the microsecond.
    ///     start = clock()
    ///     clock() - start >= 0    # true
    fn clock(call: &Call) -> Result<Value> {
        Ok(Rational::new(call.interpreter.started.elapsed().as_micros(), 1_000_000).into())
    }

    /// explain(function)
    /// The value of a function without arguments, after printing the steps of the algorithms that
    /// it runs. Large objects are summarised. The steps are computed over Q, as with `--certify`,
    /// so this can take longer.
    ///     explain(|| groebner(ideal(dx^2, x*dx - 1)))
    fn explain(call: &Call) -> Result<Value> {
        let help = "put || before the expression: explain(|| bfunction(f))";
        call[0].function().map_err(|error| error.with_help(help))?;

        call.interpreter.explaining(|| {
            let value = call.invoke(&call[0], Vec::new())?;
            if !narrator::has_told() {
                call.interpreter.print_line("This has no steps to show.")?;
            }
            Ok(value)
        })
    }

    /// help(name?)
    /// Prints the help of a function, given as itself or by its name. With no argument, it prints
    /// the index.
    ///     ## The square of a.
    ///     fn square(a) = a^2
    ///     help(square)
    fn show_help(call: &Call) -> Result<Value> {
        let text = match call.get(0).map(|argument| &argument.value) {
            None => help::index(),
            Some(Value::String(name)) => {
                help::of_value(name, &call[0].blame(call.interpreter.meaning(name))?)
            }
            Some(value) => help::of_value("this", value),
        };
        call.interpreter.print_line(&text)?;
        Ok(Value::None)
    }
);
