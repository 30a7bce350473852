//! Structures as sets of named flat arrays: the view that saving, loading and `nbytes` share.

use std::{collections::HashMap, ops::Range, str::FromStr};

use bytemuck::Pod;

use super::{Buf, SharedBytes};
use crate::error::{Error, Result};

/// A number that a saved array can hold.
pub trait Word: Pod + Send + Sync {
    /// Its name in a safetensors header.
    const DTYPE: &'static str;
}

macro_rules! words {
    ($($word:ty => $name:literal),*) => {$(
        impl Word for $word {
            const DTYPE: &'static str = $name;
        }
    )*};
}
words!(u8 => "U8", u16 => "U16", u32 => "U32", u64 => "U64", i64 => "I64", f64 => "F64");

/// One named array of a structure.
pub struct SavedArray<'a> {
    pub name: String,
    pub dtype: &'static str,
    /// Bytes per item.
    pub width: usize,
    pub bytes: &'a [u8],
}

/// All that there is to save of an index.
pub struct Contents<'a> {
    /// Its class and settings.
    pub fields: Vec<(&'static str, String)>,
    pub columns: Vec<SavedArray<'a>>,
    /// The oldest version of the file format whose readers would understand all of it.
    pub version: u64,
}

impl<'a> Contents<'a> {
    /// No arrays yet, for an index of the given class.
    pub fn new(class: &str) -> Self {
        Self { fields: vec![("class", class.into())], columns: Vec::new(), version: 1 }
    }

    /// Notes that readers of any older version of the format would misread the contents.
    pub fn needs_version(self, version: u64) -> Self {
        Self { version: self.version.max(version), ..self }
    }

    /// Adds a setting.
    pub fn field(mut self, name: &'static str, value: impl ToString) -> Self {
        self.fields.push((name, value.to_string()));
        self
    }

    /// Adds a part: lasting data, or derived tables if `name` starts with `cache.`.
    pub fn part(mut self, name: &str, part: &'a (impl Stored + ?Sized)) -> Self {
        part.columns(name, &mut self.columns);
        self
    }
}

/// The settings and named arrays of a loaded file.
pub struct Archive {
    pub bytes: SharedBytes,
    pub fields: HashMap<String, String>,
    /// Whether the derived tables are laid out as this release lays them out.
    pub cache_is_current: bool,
    /// Each array's dtype, and where it lies in `bytes`.
    pub directory: HashMap<String, (String, Range<usize>)>,
}

impl Archive {
    /// A setting.
    pub fn field<T: FromStr>(&self, name: &str) -> Result<T> {
        let value = self.fields.get(name).and_then(|text| text.parse().ok());
        value.ok_or_else(|| damaged(format_args!("the setting {name:?} is absent or malformed")))
    }

    /// Derived tables: the saved ones if their layout is current, or else new ones.
    pub fn cached<T: Stored>(&self, name: &str, build: impl FnOnce() -> Result<T>) -> Result<T> {
        if self.cache_is_current { T::restore(name, self) } else { build() }
    }

    /// One field of the structure called `name`.
    #[inline(never)]
    pub fn restore_field<T: Stored>(&self, name: &str, field: &str) -> Result<T> {
        T::restore(&field_name(name, field), self)
    }

    /// Whether there is an array called `name`, or one under it.
    fn has(&self, name: &str) -> bool {
        let mut tails = self.directory.keys().filter_map(|key| key.strip_prefix(name));
        tails.any(|tail| tail.is_empty() || tail.starts_with('.'))
    }
}

/// Appends the arrays of one field of the structure called `name`.
#[inline(never)]
pub fn list_field<'a>(
    part: &'a dyn Stored,
    name: &str,
    field: &str,
    out: &mut Vec<SavedArray<'a>>,
) {
    part.columns(&field_name(name, field), out);
}

#[inline(never)]
fn field_name(name: &str, field: &str) -> String {
    format!("{name}.{field}")
}

/// The error for a saved index that makes no sense.
#[cold]
pub fn damaged(why: impl std::fmt::Display) -> Error {
    Error::invalid(format!("the saved index is damaged: {why}"))
}

/// A structure made of flat arrays. Implement it with `stored!`.
///
/// Field names and layouts end up in files. Changing those of a derived table calls for a new
/// `LAYOUT` in `formats::saved`, and nothing else.
pub trait Stored {
    /// Appends the arrays, with names that start with `name`.
    fn columns<'a>(&'a self, name: &str, out: &mut Vec<SavedArray<'a>>);

    /// Points a structure at the arrays that [`columns`](Stored::columns) listed. Their contents
    /// are not checked.
    fn restore(name: &str, archive: &Archive) -> Result<Self>
    where
        Self: Sized;

    /// The memory held or mapped.
    fn nbytes(&self) -> usize;
}

impl<T: Word> Stored for Buf<T> {
    fn columns<'a>(&'a self, name: &str, out: &mut Vec<SavedArray<'a>>) {
        out.push(SavedArray {
            name: name.into(),
            dtype: T::DTYPE,
            width: size_of::<T>(),
            bytes: bytemuck::cast_slice(self),
        });
    }

    fn restore(name: &str, archive: &Archive) -> Result<Self> {
        let entry = archive.directory.get(name);
        entry
            .filter(|(dtype, _)| dtype == T::DTYPE)
            .and_then(|(_, range)| Buf::window(&archive.bytes, range.clone()))
            .ok_or_else(|| damaged(format_args!("the array {name:?} is absent or malformed")))
    }

    fn nbytes(&self) -> usize {
        size_of_val::<[T]>(self)
    }
}

impl Stored for String {
    fn columns<'a>(&'a self, name: &str, out: &mut Vec<SavedArray<'a>>) {
        out.push(SavedArray {
            name: name.into(),
            dtype: u8::DTYPE,
            width: 1,
            bytes: self.as_bytes(),
        });
    }

    fn restore(name: &str, archive: &Archive) -> Result<Self> {
        let bytes = super::copied(&Buf::<u8>::restore(name, archive)?)?;
        Self::from_utf8(bytes).map_err(|_| damaged(format_args!("the text {name:?} is not UTF-8")))
    }

    fn nbytes(&self) -> usize {
        self.len()
    }
}

impl Stored for u64 {
    fn columns<'a>(&'a self, name: &str, out: &mut Vec<SavedArray<'a>>) {
        out.push(SavedArray {
            name: name.into(),
            dtype: Self::DTYPE,
            width: size_of::<Self>(),
            bytes: bytemuck::bytes_of(self),
        });
    }

    fn restore(name: &str, archive: &Archive) -> Result<Self> {
        match *Buf::restore(name, archive)? {
            [number] => Ok(number),
            _ => Err(damaged(format_args!("{name:?} is not one number"))),
        }
    }

    fn nbytes(&self) -> usize {
        size_of::<Self>()
    }
}

impl<T: Stored> Stored for Option<T> {
    fn columns<'a>(&'a self, name: &str, out: &mut Vec<SavedArray<'a>>) {
        if let Some(part) = self {
            part.columns(name, out);
        }
    }

    fn restore(name: &str, archive: &Archive) -> Result<Self> {
        let present = archive.has(name);
        present.then(|| T::restore(name, archive)).transpose()
    }

    fn nbytes(&self) -> usize {
        self.as_ref().map_or(0, T::nbytes)
    }
}

/// The levels of a structure, of which there are never more than a position has bits.
impl<T: Stored> Stored for Vec<T> {
    fn columns<'a>(&'a self, name: &str, out: &mut Vec<SavedArray<'a>>) {
        for (index, part) in self.iter().enumerate() {
            part.columns(&format!("{name}.{index}"), out);
        }
    }

    fn restore(name: &str, archive: &Archive) -> Result<Self> {
        (0..u32::BITS)
            .map_while(|index| Option::restore(&format!("{name}.{index}"), archive).transpose())
            .collect()
    }

    fn nbytes(&self) -> usize {
        self.iter().map(T::nbytes).sum()
    }
}

/// Implements [`Stored`] for a struct, given its generics in brackets and all of its fields.
macro_rules! stored {
    ([$($generics:tt)*] $type:ty { $($field:ident),* }) => {
        #[allow(unused_variables, reason = "a struct may have no fields")]
        impl<$($generics)*> $crate::mem::Stored for $type {
            fn columns<'a>(&'a self, name: &str, out: &mut Vec<$crate::mem::SavedArray<'a>>) {
                $($crate::mem::list_field(&self.$field, name, stringify!($field), out);)*
            }

            fn restore(name: &str, archive: &$crate::mem::Archive) -> $crate::Result<Self> {
                Ok(Self { $($field: archive.restore_field(name, stringify!($field))?,)* })
            }

            fn nbytes(&self) -> usize {
                0 $(+ $crate::mem::Stored::nbytes(&self.$field))*
            }
        }
    };
}
pub(crate) use stored;
