//! Lists.

use std::cmp::Ordering;

use dmod_kernel::control::{catch, checkpoint, throw};
use rustc_hash::FxHashSet;

use crate::builtins::prelude::*;
use crate::value::{self, List, ball, compare};

builtins!(
    /// len(xs)
    /// The number of items of a list, of characters of a string, or of fields of a record.
    ///     len([x, y, 1])    # 3
    fn len(call: &Call) -> Result<Value> {
        match &call[0].value {
            Value::List(items) => Ok(items.len().into()),
            Value::String(text) => Ok(text.chars().count().into()),
            Value::Record(record) => Ok(record.fields().len().into()),
            _ => Err(call[0].wrong("a list, a string or a record")),
        }
    }

    /// sum(xs)
    /// The sum of the items; 0 for the empty list.
    ///     sum([x^k for k in 0..2])    # x^2 + x + 1
    fn sum(call: &Call) -> Result<Value> {
        call[0].blame(value::sum(call[0].list()?))
    }

    /// product(xs)
    /// The product of the items, in their order; 1 for the empty list.
    ///     product([dx, x])    # x*dx + 1
    fn product(call: &Call) -> Result<Value> {
        call[0].blame(product_of(call[0].list()?))
    }

    /// min(xs, more...)
    /// The least item of a list, or the least of several arguments.
    ///     min([3, 1/2, infinity])    # 1/2
    fn min(call: &Call) -> Result<Value> {
        extreme(call, Ordering::Less)
    }

    /// max(xs, more...)
    /// The greatest item of a list, or the greatest of several arguments.
    ///     max(-1, -5/6)    # -5/6
    fn max(call: &Call) -> Result<Value> {
        extreme(call, Ordering::Greater)
    }

    /// sort(xs, by:)
    /// The items in ascending order; equal ones keep their order. `by:` is a function that gives
    /// the key of an item.
    ///     sort([3, -1, 1/2])    # [-1, 1/2, 3]
    ///     sort([x^3, y, x*y], by: degree)    # [y, x*y, x^3]
    fn sort(call: &Call) -> Result<Value> {
        let key = |item: &Value| match call.option("by") {
            Some(by) => call.invoke(by, vec![item.clone()]),
            None => Ok(item.clone()),
        };
        let mut keyed = try_map(call[0].list()?.iter(), |item| Ok((key(item)?, item)))?;

        // An `Error` holds no `Rc`, so it can leave the sort by unwinding.
        let sorted = catch::<_, Error>(|| {
            keyed.sort_by(|a, b| compare::order(&a.0, &b.0).unwrap_or_else(|error| throw(error)))
        });
        call[0].blame(sorted)?;
        Ok(keyed.into_iter().map(|(_, item)| item.clone()).collect())
    }

    /// reverse(xs)
    /// The items from last to first.
    ///     reverse(1..3)    # [3, 2, 1]
    fn reverse(call: &Call) -> Result<Value> {
        Ok(call[0].list()?.iter().rev().cloned().collect())
    }

    /// unique(xs)
    /// The list without the items that equal an earlier one.
    ///     unique([1, x, commutator(dx, x), x])    # [1, x]
    fn unique(call: &Call) -> Result<Value> {
        let items = call[0].list()?;
        let is_element = |item: &&Value| matches!(item, Value::Element(_));
        let ring = Value::common_ring(items.iter().filter(is_element))?;

        let mut elements = FxHashSet::default();
        let mut strings = FxHashSet::default();
        let mut others = Vec::new();
        let mut kept = List::default();
        for item in items.iter() {
            checkpoint();
            let is_new = match (item, item.as_element()) {
                (_, Some(element)) => elements.insert(element.in_ring(&ring)?),
                (Value::String(text), _) => strings.insert(text),
                _ => {
                    let is_new = !compare::is_among(item, &others)?;
                    others.extend(is_new.then(|| item.clone()));
                    is_new
                }
            };
            if is_new {
                kept.push(item.clone());
            }
        }
        Ok(kept.into())
    }

    /// append(xs, item)
    /// The list with one more item at its end. `xs = append(xs, item)` takes constant time.
    ///     append([1, 2], x)    # [1, 2, x]
    fn append(call: &Call) -> Result<Value> {
        let mut list = call[0].list()?.clone();
        list.push(call[1].value.clone());
        Ok(list.into())
    }

    /// concat(xs, more...)
    /// The items of all the lists, one list after the other.
    ///     concat([1], [2, 3])    # [1, 2, 3]
    fn concat(call: &Call) -> Result<Value> {
        let mut list = List::default();
        for argument in &call.arguments {
            list.extend(argument.list()?);
        }
        Ok(list.into())
    }

    /// zip(xs, ys, more...)
    /// The list of the first items, the list of the second items, and so on. The lists must have
    /// one length.
    ///     zip([x, y], [dx, dy])    # [[x, dx], [y, dy]]
    fn zip(call: &Call) -> Result<Value> {
        let lists = try_map(&call.arguments, Argument::list)?;
        if let Some(odd) = lists.iter().position(|list| list.len() != lists[0].len()) {
            let label = format!(
                "this has {}, and the first has {}",
                text::count(lists[odd].len(), "item"),
                lists[0].len()
            );
            return Err(call[odd].wrong("lists of one length").with_label(label));
        }

        let tuple = |index: usize| Value::from_iter(lists.iter().map(|list| list[index].clone()));
        Ok((0..lists[0].len()).map(tuple).collect())
    }

    /// map(function, xs)
    /// The function's value at each item.
    ///     map(|k| x^k, 1..3)    # [x, x^2, x^3]
    fn map(call: &Call) -> Result<Value> {
        call[0].function()?;
        let image = |item: &Value| call.invoke(&call[0], vec![item.clone()]);
        call[1].list()?.iter().map(image).collect()
    }

    /// filter(function, xs)
    /// The items for which the function gives true.
    ///     filter(|P| order(P) == 0, [x, dx, y])    # [x, y]
    fn filter(call: &Call) -> Result<Value> {
        call[0].function()?;
        let mut kept = List::default();
        for item in call[1].list()?.iter() {
            match call.invoke(&call[0], vec![item.clone()])? {
                Value::Boolean(true) => kept.push(item.clone()),
                Value::Boolean(false) => {}
                other => {
                    let label = format!("this gave {}", text::describe(&other));
                    let wanted = "a function that gives true or false";
                    return Err(call[0].wrong(wanted).with_label(label));
                }
            }
        }
        Ok(kept.into())
    }

    /// all(conditions)
    /// Whether every item of a list of booleans is true.
    ///     all([k^2 >= k for k in 0..5])    # true
    fn all(call: &Call) -> Result<Value> {
        Ok((!call[0].each(Argument::boolean)?.contains(&false)).into())
    }

    /// any(conditions)
    /// Whether some item of a list of booleans is true.
    ///     any([k^2 == 2 for k in 0..5])    # false
    fn any(call: &Call) -> Result<Value> {
        Ok(call[0].each(Argument::boolean)?.contains(&true).into())
    }
);

fn product_of(items: &[Value]) -> Result<Value> {
    checkpoint();
    match items {
        [] => Ok(Rational::ONE.into()),
        [only] => Ok(only.clone()),
        // Numbers multiply fastest in halves of equal length, and elements one short factor at a
        // time.
        _ if items.iter().all(|item| matches!(item, Value::Number(_))) => {
            let (left, right) = items.split_at(items.len() / 2);
            value::multiply(&product_of(left)?, &product_of(right)?)
        }
        [rest @ .., last] => rest.iter().try_rfold(last.clone(), |product, item| {
            value::multiply(item, &product)
        }),
    }
}

fn extreme(call: &Call, wanted: Ordering) -> Result<Value> {
    let items = if call.arguments.len() == 1 {
        call[0].one_or_many()
    } else {
        call.arguments.clone()
    };
    let Some(mut best) = items.first() else {
        return Err(call[0].wrong("at least one item"));
    };

    if items.iter().any(|item| item.value.as_ball().is_some()) {
        let pick = |best: Value, item: &Argument| {
            item.blame(ball::extreme(&best, item.numeric()?, wanted))
        };
        return items[1..].iter().try_fold(best.numeric()?.clone(), pick);
    }
    for item in &items {
        if item.blame(compare::order(&item.value, &best.value))? == wanted {
            best = item;
        }
    }
    Ok(best.value.clone())
}
