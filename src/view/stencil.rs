//! Draws a built-in partial once for each shape that its subject takes, and then only fills in the text.
//!
//! A list's rows differ in their text, but seldom in which branches of the templates they take.
//! An override may branch on any text, so it is never drawn this way.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::mem::take;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use minijinja::HtmlEscape;

use crate::state::random_token;

/// Past this many bytes, all the stencils are forgotten.
const MAX_BYTES: usize = 4 << 20;

/// What is left out of `texts` is part of the shape, which is slower but always right.
pub trait Subject: Hash {
    /// The strings that the templates only print, or test for being empty.
    fn texts(&mut self, visit: &mut impl FnMut(&mut String));
}

pub struct Stencils {
    /// Stands on both sides of a hole's number. It is random, so that no record can have it.
    mark: String,
    known: Mutex<Known>,
}

#[derive(Default)]
struct Known {
    by_shape: HashMap<Shape, Arc<Stencil>>,
    bytes: usize,
}

/// Pieces of HTML, each with the number of the text that follows it.
struct Stencil(Vec<(String, Option<usize>)>);

/// All the bytes that a hash would be made of, so that no two shapes can collide.
#[derive(PartialEq, Eq, Hash)]
struct Shape(Vec<u8>);

impl Stencils {
    pub fn new() -> Self {
        Self { mark: random_token(), known: Mutex::default() }
    }

    /// Adds to `html` what `render` would give. `setting` is all else that `render` depends on.
    pub fn draw<S: Subject>(
        &self,
        html: &mut String,
        (mut subject, setting): (S, &impl Hash),
        render: impl FnOnce(&S) -> Result<String, String>,
    ) -> Result<(), String> {
        let (mut texts, mut shape) = (Vec::with_capacity(64), Shape(Vec::with_capacity(2048)));
        subject.texts(&mut |text| {
            text.is_empty().hash(&mut shape);
            texts.push(take(text));
        });
        (&subject, setting).hash(&mut shape);
        let known = self.known().by_shape.get(&shape).cloned();
        let stencil = match known {
            Some(stencil) => stencil,
            None => self.cut(shape, &render(self.with_holes(&mut subject, &texts))?),
        };
        for (piece, hole) in &stencil.0 {
            html.push_str(piece);
            if let Some(text) = hole.and_then(|at| texts.get(at)) {
                add_escaped(html, text);
            }
        }
        Ok(())
    }

    fn with_holes<'s, S: Subject>(&self, subject: &'s mut S, texts: &[String]) -> &'s S {
        let (mark, mut texts) = (&self.mark, texts.iter().enumerate());
        subject.texts(&mut |hole| {
            if let Some((at, _)) = texts.next().filter(|(_, text)| !text.is_empty()) {
                *hole = format!("{mark}{at}{mark}");
            }
        });
        subject
    }

    fn cut(&self, shape: Shape, html: &str) -> Arc<Stencil> {
        let parts = Vec::from_iter(html.split(&self.mark));
        let pieces = parts
            .chunks(2)
            .map(|pair| (pair[0].into(), pair.get(1).and_then(|at| at.parse().ok())));
        let (stencil, mut known) = (Arc::new(Stencil(pieces.collect())), self.known());
        if known.bytes > MAX_BYTES {
            *known = Known::default();
        }
        known.bytes += shape.0.capacity() + html.len();
        known.by_shape.insert(shape, stencil.clone());
        stencil
    }

    fn known(&self) -> MutexGuard<'_, Known> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Most texts are paths and plain words, which need nothing. A slash is safe in text and between quotes.
fn add_escaped(html: &mut String, text: &str) {
    match text.bytes().any(|byte| matches!(byte, b'<' | b'>' | b'&' | b'"' | b'\'')) {
        true => html.push_str(&HtmlEscape(text).to_string()),
        false => html.push_str(text),
    }
}

impl Hasher for Shape {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        self.0.len() as u64
    }
}

impl<S: Subject> Subject for Option<S> {
    fn texts(&mut self, visit: &mut impl FnMut(&mut String)) {
        self.iter_mut().for_each(|own| own.texts(visit));
    }
}

impl<S: Subject> Subject for Vec<S> {
    fn texts(&mut self, visit: &mut impl FnMut(&mut String)) {
        self.iter_mut().for_each(|own| own.texts(visit));
    }
}

impl Subject for String {
    fn texts(&mut self, visit: &mut impl FnMut(&mut String)) {
        visit(self);
    }
}

/// Makes a type a [`Subject`], whose texts are those of these fields.
macro_rules! texts {
    ($subject:ty: $($field:ident),+) => {
        impl $crate::view::stencil::Subject for $subject {
            fn texts(&mut self, visit: &mut impl FnMut(&mut String)) {
                $($crate::view::stencil::Subject::texts(&mut self.$field, visit);)+
            }
        }
    };
}

pub(super) use texts;
