//! Keeps the precedence of expressions that come from a `macro_rules`.
//!
//! Such an expression arrives in an invisible group, which the compiler ignores when it reads our
//! output. With `$e` as `1 + 1`, a copy of `$e * 2` would then mean 3.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::Expr;

/// `tokens` with visible brackets around each invisible group that holds an operator.
pub fn make_visible(tokens: TokenStream) -> TokenStream {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let is_one_of = |index: usize, marks: [char; 2]| matches!(tokens.get(index), Some(TokenTree::Punct(mark)) if marks.contains(&mark.as_char()));
    let convert = |(index, token): (usize, &TokenTree)| {
        let TokenTree::Group(group) = token else { return token.clone() };
        let delimiter = match group.delimiter() {
            Delimiter::None if has_operator(group) => {
                // The argument of a generic type may stand in braces, but not in parentheses.
                let may_be_argument = is_one_of(index.wrapping_sub(1), ['<', ','])
                    && is_one_of(index + 1, ['>', ',']);
                if may_be_argument { Delimiter::Brace } else { Delimiter::Parenthesis }
            }
            delimiter => delimiter,
        };
        let mut visible = Group::new(delimiter, make_visible(group.stream()));
        // The new brackets keep the macro's own span, so that no lint calls them needless.
        if delimiter == group.delimiter() {
            visible.set_span(group.span());
        }
        visible.into()
    };
    tokens.iter().enumerate().map(convert).collect()
}

fn has_operator(group: &Group) -> bool {
    matches!(syn::parse2(group.stream()), Ok(Expr::Binary(_) | Expr::Unary(_) | Expr::Cast(_)))
}
