//! S-expressions. They are kept in one flat list, so that neither reading nor dropping them recurses.

use crate::{Checked, quote};

enum Item<'t> {
    /// A numeral, a keyword, or a symbol without bars.
    Word(&'t str),
    /// A symbol between bars, without them. It is never a reserved word.
    Quoted(&'t str),
    String,
    List(Vec<usize>),
}

/// A text, as the list of the expressions at its top.
pub struct Tree<'t> {
    /// What messages call the text.
    title: &'static str,
    text: &'t str,
    /// Each with its offset in the text. The first is the whole.
    items: Vec<(usize, Item<'t>)>,
}

#[derive(Clone, Copy)]
pub struct Expression<'t> {
    tree: &'t Tree<'t>,
    index: usize,
}

fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || "~!@$%^&*_-+=<>.?/':#".contains(character)
}

impl<'t> Tree<'t> {
    pub fn parse(title: &'static str, text: &'t str) -> Checked<Tree<'t>> {
        let mut tree = Tree { title, text, items: vec![(0, Item::List(Vec::new()))] };
        let (mut open, mut rest) = (vec![0], text.strip_prefix('\u{feff}').unwrap_or(text));
        while let Some(first) = rest.chars().next() {
            let offset = text.len() - rest.len();
            let closing = || rest[1..].find(first).ok_or_else(|| tree.blame(offset, "this is never closed"));
            let (item, length) = match first {
                ' ' | '\t' | '\n' | '\r' => (None, 1),
                ';' => (None, rest.find(['\n', '\r']).unwrap_or(rest.len())),
                '(' => (Some(Item::List(Vec::new())), 1),
                ')' if open.len() == 1 => return Err(tree.blame(offset, "this closes nothing")),
                ')' => {
                    open.pop();
                    (None, 1)
                }
                '|' => closing().map(|inside| (Some(Item::Quoted(&rest[1..=inside])), inside + 2))?,
                // A doubled quotation mark reads as two strings. No string means anything here.
                '"' => (Some(Item::String), closing()? + 2),
                _ if is_word_character(first) => {
                    let length = rest.find(|next| !is_word_character(next)).unwrap_or(rest.len());
                    (Some(Item::Word(&rest[..length])), length)
                }
                _ => return Err(tree.blame(offset, "this character is not read")),
            };
            if let Some(item) = item {
                let index = tree.items.len();
                if let Item::List(siblings) = &mut tree.items[open[open.len() - 1]].1 {
                    siblings.push(index);
                }
                open.extend((first == '(').then_some(index));
                tree.items.push((offset, item));
            }
            rest = &rest[length..];
        }
        match open[..] {
            [_, .., last] => Err(tree.blame(tree.items[last].0, "this is never closed")),
            _ => Ok(tree),
        }
    }

    pub fn root(&'t self) -> Expression<'t> {
        Expression { tree: self, index: 0 }
    }

    fn blame(&self, offset: usize, why: &str) -> String {
        let (before, after) = self.text.split_at(offset);
        let line = 1 + before.matches('\n').count();
        format!("{}, line {line}, at {}: {why}", self.title, quote(after.lines().next().unwrap_or_default()))
    }
}

impl<'t> Expression<'t> {
    fn item(self) -> &'t Item<'t> {
        &self.tree.items[self.index].1
    }

    /// A refusal that names this place.
    pub fn blame(self, why: impl AsRef<str>) -> String {
        self.tree.blame(self.tree.items[self.index].0, why.as_ref())
    }

    pub fn as_word(self) -> Option<&'t str> {
        if let Item::Word(word) = self.item() { Some(word) } else { None }
    }

    pub fn is_list(self) -> bool {
        matches!(self.item(), Item::List(_))
    }

    pub fn symbol(self) -> Checked<&'t str> {
        let starts_constant = |first: char| first.is_ascii_digit() || first == ':' || first == '#';
        match self.item() {
            Item::Word(word) if !word.starts_with(starts_constant) => Ok(word),
            Item::Quoted(name) => Ok(name),
            _ => Err(self.blame("expected a name or an integer term")),
        }
    }

    pub fn items(self) -> Checked<Vec<Expression<'t>>> {
        match self.item() {
            Item::List(items) => Ok(items.iter().map(|&index| Expression { index, ..self }).collect()),
            _ => Err(self.blame("expected a list")),
        }
    }

    /// A list of `(name value)`.
    pub fn bindings(self) -> Checked<Vec<(&'t str, Expression<'t>)>> {
        let binding = |pair: Expression<'t>| match pair.items()?[..] {
            [name, value] => Ok((name.symbol()?, value)),
            _ => Err(pair.blame("expected a name and one more item")),
        };
        self.items()?.into_iter().map(binding).collect()
    }
}
