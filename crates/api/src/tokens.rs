//! MessagePack as a stream of tokens. Nothing here is generic or inlined, so it is compiled once.

use rmp::Marker;
use serde::de::Error as _;

pub type Fault = serde::de::value::Error;

/// A list or a map is its length here, and its items follow.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Token<'a> {
    Nil,
    Bool(bool),
    Unsigned(u64),
    Signed(i64),
    Float(f64),
    Text(&'a str),
    Bytes(&'a [u8]),
    List(usize),
    Map(usize),
}

impl Token<'_> {
    #[cold]
    pub fn instead_of(self, expected: &str) -> Fault {
        Fault::custom(format_args!("found {self:?} instead of {expected}"))
    }
}

pub struct Tokens<'a> {
    rest: &'a [u8],
    waiting: Option<Token<'a>>,
}

/// Methods that take a token of the right kind, and refuse any other.
macro_rules! expectations {
    ($($name:ident -> $type:ty { $($pattern:pat => $value:expr),* })*) => {$(
        #[inline(never)]
        pub fn $name(&mut self) -> Result<$type, Fault> {
            match self.take()? {
                $($pattern => Ok($value),)*
                other => Err(other.instead_of(stringify!($name))),
            }
        }
    )*};
}

impl<'a> Tokens<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, waiting: None }
    }

    fn slice(&mut self, length: usize) -> Result<&'a [u8], Fault> {
        self.rest.split_off(..length).ok_or_else(|| Fault::custom("it is cut short"))
    }

    /// A big-endian number of that many bytes.
    fn word(&mut self, width: usize) -> Result<u64, Fault> {
        Ok(self.slice(width)?.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)))
    }

    /// Bytes that follow their count.
    fn counted(&mut self, width: usize) -> Result<&'a [u8], Fault> {
        let length = self.word(width)? as usize;
        self.slice(length)
    }

    #[inline(never)]
    pub fn take(&mut self) -> Result<Token<'a>, Fault> {
        if let Some(token) = self.waiting.take() {
            return Ok(token);
        }
        let text = |bytes| str::from_utf8(bytes).map(Token::Text).map_err(Fault::custom);
        Ok(match Marker::from_u8(self.word(1)? as u8) {
            Marker::Null => Token::Nil,
            Marker::True => Token::Bool(true),
            Marker::False => Token::Bool(false),
            Marker::FixPos(value) => Token::Unsigned(value.into()),
            Marker::U8 => Token::Unsigned(self.word(1)?),
            Marker::U16 => Token::Unsigned(self.word(2)?),
            Marker::U32 => Token::Unsigned(self.word(4)?),
            Marker::U64 => Token::Unsigned(self.word(8)?),
            Marker::FixNeg(value) => Token::Signed(value.into()),
            Marker::I8 => Token::Signed((self.word(1)? as i8).into()),
            Marker::I16 => Token::Signed((self.word(2)? as i16).into()),
            Marker::I32 => Token::Signed((self.word(4)? as i32).into()),
            Marker::I64 => Token::Signed(self.word(8)? as i64),
            Marker::F32 => Token::Float(f32::from_bits(self.word(4)? as u32).into()),
            Marker::F64 => Token::Float(f64::from_bits(self.word(8)?)),
            Marker::FixStr(length) => text(self.slice(length.into())?)?,
            Marker::Str8 => text(self.counted(1)?)?,
            Marker::Str16 => text(self.counted(2)?)?,
            Marker::Str32 => text(self.counted(4)?)?,
            Marker::Bin8 => Token::Bytes(self.counted(1)?),
            Marker::Bin16 => Token::Bytes(self.counted(2)?),
            Marker::Bin32 => Token::Bytes(self.counted(4)?),
            Marker::FixArray(length) => Token::List(length.into()),
            Marker::Array16 => Token::List(self.word(2)? as usize),
            Marker::Array32 => Token::List(self.word(4)? as usize),
            Marker::FixMap(length) => Token::Map(length.into()),
            Marker::Map16 => Token::Map(self.word(2)? as usize),
            Marker::Map32 => Token::Map(self.word(4)? as usize),
            _ => return Err(Fault::custom("it uses an extension of MessagePack")),
        })
    }

    /// Makes this the next token.
    pub fn put_back(&mut self, token: Token<'a>) {
        self.waiting = Some(token);
    }

    /// Takes the next token only if it is this one.
    #[inline(never)]
    pub fn take_if(&mut self, wanted: Token) -> Result<bool, Fault> {
        let token = self.take()?;
        if token != wanted {
            self.put_back(token);
        }
        Ok(token == wanted)
    }

    /// Passes over one value with all that it holds.
    #[inline(never)]
    pub fn skip(&mut self) -> Result<(), Fault> {
        let mut left = 1u64;
        while left > 0 {
            left -= 1;
            match self.take()? {
                Token::List(length) => left += length as u64,
                Token::Map(length) => left += 2 * length as u64,
                _ => {}
            }
        }
        Ok(())
    }

    expectations! {
        unsigned -> u64 { Token::Unsigned(n) => n, Token::Signed(n @ 0..) => n as u64 }
        signed -> i64 { Token::Signed(n) => n, Token::Unsigned(n @ ..0x8000_0000_0000_0000) => n as i64 }
        // JavaScript sends a whole double as an integer.
        number -> f64 { Token::Float(x) => x, Token::Unsigned(n) => n as f64, Token::Signed(n) => n as f64 }
        text -> &'a str { Token::Text(text) => text }
        bytes -> &'a [u8] { Token::Bytes(bytes) => bytes }
        list -> usize { Token::List(length) => length }
    }
}
