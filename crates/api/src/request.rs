//! Reads requests from MessagePack.
//!
//! rmp-serde's reader compiles a branch for every kind of value into every type that it reads, which would be a
//! tenth of the compressed WebAssembly module. This one compiles only the branch that the type asks for.

use crate::tokens::{Fault, Token, Tokens};
use serde::Deserialize;
use serde::de::{DeserializeSeed, Deserializer, EnumAccess, Error as _, MapAccess, SeqAccess, VariantAccess, Visitor};

pub fn read<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> crate::Result<T> {
    T::deserialize(&mut Tokens::new(bytes))
        .map_err(|fault| crate::internal_error(&format!("a request could not be read: {fault}")))
}

/// The rest of a list or a map.
struct Items<'t, 'a> {
    tokens: &'t mut Tokens<'a>,
    left: usize,
    /// The keys that are left, for a struct that came as a list.
    implied: &'static [&'static str],
}

impl<'t, 'a> Items<'t, 'a> {
    fn new(tokens: &'t mut Tokens<'a>, left: usize) -> Self {
        Self { tokens, left, implied: &[] }
    }

    fn advance(&mut self) -> bool {
        if self.left == 0 {
            return false;
        }
        self.left -= 1;
        if let Some(key) = self.implied.split_off_first() {
            self.tokens.put_back(Token::Text(key));
        }
        true
    }

    fn list<V: Visitor<'a>>(mut self, visitor: V) -> Result<V::Value, Fault> {
        let value = visitor.visit_seq(&mut self)?;
        if self.left > 0 { Err(Fault::custom("a list is too long")) } else { Ok(value) }
    }

    #[inline(never)]
    fn of_struct(tokens: &'t mut Tokens<'a>, fields: &'static [&'static str]) -> Result<Self, Fault> {
        match tokens.take()? {
            Token::Map(left) => Ok(Self::new(tokens, left)),
            Token::List(left) if left <= fields.len() => Ok(Self { tokens, left, implied: fields }),
            other => Err(other.instead_of("a struct")),
        }
    }
}

impl<'a> SeqAccess<'a> for Items<'_, 'a> {
    type Error = Fault;

    fn next_element_seed<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Result<Option<S::Value>, Fault> {
        if self.advance() { seed.deserialize(&mut *self.tokens).map(Some) } else { Ok(None) }
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.left)
    }
}

impl<'a> MapAccess<'a> for Items<'_, 'a> {
    type Error = Fault;

    fn next_key_seed<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Result<Option<S::Value>, Fault> {
        self.next_element_seed(seed)
    }

    fn next_value_seed<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Result<S::Value, Fault> {
        seed.deserialize(&mut *self.tokens)
    }
}

/// An enum is its variant's name, or a map from that name to its content.
struct Variant<'t, 'a> {
    tokens: &'t mut Tokens<'a>,
    has_content: bool,
}

impl<'t, 'a> Variant<'t, 'a> {
    fn content(self) -> Result<&'t mut Tokens<'a>, Fault> {
        if self.has_content { Ok(self.tokens) } else { Err(Fault::custom("a variant lacks its content")) }
    }
}

impl<'a> EnumAccess<'a> for Variant<'_, 'a> {
    type Error = Fault;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'a>>(self, seed: S) -> Result<(S::Value, Self), Fault> {
        Ok((seed.deserialize(&mut *self.tokens)?, self))
    }
}

impl<'a> VariantAccess<'a> for Variant<'_, 'a> {
    type Error = Fault;

    fn unit_variant(self) -> Result<(), Fault> {
        if self.has_content { self.tokens.skip() } else { Ok(()) }
    }

    fn newtype_variant_seed<S: DeserializeSeed<'a>>(self, seed: S) -> Result<S::Value, Fault> {
        seed.deserialize(self.content()?)
    }

    fn tuple_variant<V: Visitor<'a>>(self, _: usize, visitor: V) -> Result<V::Value, Fault> {
        self.content()?.deserialize_seq(visitor)
    }

    fn struct_variant<V: Visitor<'a>>(self, fields: &'static [&'static str], visitor: V) -> Result<V::Value, Fault> {
        self.content()?.deserialize_struct("", fields, visitor)
    }
}

/// Methods that take one kind of token, and show it to the visitor.
macro_rules! scalars {
    ($($take:ident, $visit:ident: $($method:ident)*;)*) => {$($(
        fn $method<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Fault> {
            visitor.$visit(self.$take()?)
        }
    )*)*};
}

impl<'a> Deserializer<'a> for &mut Tokens<'a> {
    type Error = Fault;

    scalars! {
        unsigned, visit_u64: deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64;
        signed, visit_i64: deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64;
        number, visit_f64: deserialize_f32 deserialize_f64;
        text, visit_borrowed_str: deserialize_char deserialize_str deserialize_string deserialize_identifier;
        bytes, visit_borrowed_bytes: deserialize_bytes deserialize_byte_buf;
    }

    serde::forward_to_deserialize_any! { <V: Visitor<'a>> bool unit unit_struct map }

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.take()? {
            Token::Nil => visitor.visit_unit(),
            Token::Bool(value) => visitor.visit_bool(value),
            Token::Unsigned(value) => visitor.visit_u64(value),
            Token::Signed(value) => visitor.visit_i64(value),
            Token::Float(value) => visitor.visit_f64(value),
            Token::Text(value) => visitor.visit_borrowed_str(value),
            Token::Bytes(value) => visitor.visit_borrowed_bytes(value),
            Token::List(length) => Items::new(self, length).list(visitor),
            Token::Map(length) => visitor.visit_map(Items::new(self, length)),
        }
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Fault> {
        if self.take_if(Token::Nil)? { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(self, _: &str, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Fault> {
        let length = self.list()?;
        Items::new(self, length).list(visitor)
    }

    fn deserialize_tuple<V: Visitor<'a>>(self, _: usize, visitor: V) -> Result<V::Value, Fault> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'a>>(self, _: &str, _: usize, visitor: V) -> Result<V::Value, Fault> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_struct<V: Visitor<'a>>(
        self,
        _: &str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        visitor.visit_map(Items::of_struct(self, fields)?)
    }

    fn deserialize_enum<V: Visitor<'a>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value, Fault> {
        let has_content = self.take_if(Token::Map(1))?;
        visitor.visit_enum(Variant { tokens: self, has_content })
    }

    fn deserialize_ignored_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Fault> {
        self.skip()?;
        visitor.visit_unit()
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

#[cfg(test)]
mod tests {
    use super::read;
    use serde::{Deserialize, Serialize};
    use serde_bytes::ByteBuf;

    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Choice {
        Bare,
        Wrapped(f32),
        Pair(u8, bool),
        Named { value: Option<i32> },
    }

    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[serde(tag = "kind")]
    enum Tagged {
        Sized { sides: [f64; 2] },
    }

    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Everything {
        unsigned: Vec<u64>,
        signed: Vec<i64>,
        texts: Vec<String>,
        bytes: Vec<ByteBuf>,
        lists: Vec<Vec<bool>>,
        choices: Vec<Choice>,
        tagged: Tagged,
        last: f64,
    }

    /// Values on both sides of each change of width in the format.
    fn everything() -> Everything {
        let lengths = [0, 15, 16, 31, 32, 255, 256, 65_535, 65_536];
        let named = [Choice::Named { value: None }, Choice::Named { value: Some(-1) }];
        Everything {
            unsigned: (0..64).flat_map(|bit| [(1 << bit) - 1, 1 << bit]).chain([u64::MAX]).collect(),
            signed: (0..63).flat_map(|bit| [-(1 << bit) - 1, -(1 << bit), 1 << bit]).collect(),
            texts: lengths.map(|length| "x".repeat(length)).into_iter().chain(["µm".into()]).collect(),
            bytes: lengths.map(|length| ByteBuf::from(vec![7; length])).into(),
            lists: lengths.map(|length| vec![true; length]).into(),
            choices: [Choice::Bare, Choice::Wrapped(0.1), Choice::Pair(3, false)].into_iter().chain(named).collect(),
            tagged: Tagged::Sized { sides: [0.1, f64::INFINITY] },
            last: -1e-300,
        }
    }

    #[test]
    fn reads_what_rmp_serde_writes() {
        for bytes in [rmp_serde::to_vec_named(&everything()), rmp_serde::to_vec(&everything())] {
            assert_eq!(read::<Everything>(&bytes.unwrap()).unwrap(), everything());
        }
    }

    #[test]
    fn skips_unknown_keys() {
        #[derive(Deserialize)]
        struct Last {
            last: f64,
        }
        assert_eq!(read::<Last>(&rmp_serde::to_vec_named(&everything()).unwrap()).unwrap().last, -1e-300);
    }

    #[test]
    fn takes_a_whole_number_for_a_double_but_not_the_reverse() {
        assert_eq!(read::<[f64; 2]>(&rmp_serde::to_vec(&[3, -400]).unwrap()).unwrap(), [3.0, -400.0]);
        assert!(read::<usize>(&rmp_serde::to_vec(&2.5).unwrap()).is_err());
        assert!(read::<usize>(&rmp_serde::to_vec(&-2).unwrap()).is_err());
    }

    #[test]
    fn refuses_a_wrong_length_and_a_request_that_is_cut_short() {
        let bytes = rmp_serde::to_vec(&("text", [0.5, 1.5], 70_000)).unwrap();
        assert!(read::<(String, [f64; 2], u32)>(&bytes).is_ok());
        assert!(read::<(String, [f64; 2])>(&bytes).is_err());
        assert!(read::<(String, [f64; 3], u32)>(&bytes).is_err());
        for length in 0..bytes.len() {
            assert!(read::<(String, [f64; 2], u32)>(&bytes[..length]).is_err());
        }
    }
}
