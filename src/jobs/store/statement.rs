//! Statements and rows that fit both databases.

use std::time::Duration;

use jiff::Timestamp;
use serde::de::{DeserializeOwned, IntoDeserializer, value};
use sqlx::postgres::PgRow;
use sqlx::query::Query;
use sqlx::sqlite::SqliteRow;
use sqlx::{AssertSqlSafe, Database, Decode, Encode, Postgres, Row as _, Sqlite, Type};
use uuid::Uuid;

use super::StoreError;
use crate::jobs::{Packed, Time};

/// What stands for `{now}` and the like: all that differs between the two databases' statements.
pub struct Dialect {
    /// Milliseconds since 1970. Nodes' own clocks may differ, so leases go by the database's.
    pub now: &'static str,
    pub skip_locked: &'static str,
    /// A condition that always holds, and lets the statement end before it is on disk.
    pub unflushed: &'static str,
}

/// SQL of our own, with every value of a user's bound to it as `$1`, `$2` and so on.
pub struct Statement {
    text: String,
    values: Vec<Value>,
}

pub enum Value {
    Integer(i64),
    Real(f64),
    Text(Option<String>),
    Bytes(Option<Vec<u8>>),
}

impl Statement {
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), values: Vec::new() }
    }

    pub fn bind(mut self, value: impl Into<Value>) -> Self {
        self.values.push(value.into());
        self
    }

    pub fn into_query<'q, Db: Database>(self, dialect: &Dialect) -> Query<'q, Db, Db::Arguments>
    where
        i64: Encode<'q, Db> + Type<Db>,
        f64: Encode<'q, Db> + Type<Db>,
        Option<String>: Encode<'q, Db> + Type<Db>,
        Option<Vec<u8>>: Encode<'q, Db> + Type<Db>,
    {
        let text = self.text.replace("{now}", dialect.now).replace("{skip_locked}", dialect.skip_locked);
        let text = text.replace("{unflushed}", dialect.unflushed);
        self.values.into_iter().fold(sqlx::query(AssertSqlSafe(text)), |query, value| match value {
            Value::Integer(value) => query.bind(value),
            Value::Real(value) => query.bind(value),
            Value::Text(value) => query.bind(value),
            Value::Bytes(value) => query.bind(value),
        })
    }
}

macro_rules! values {
    ($($name:ident: $type:ty => $value:expr),* $(,)?) => {
        $(impl From<$type> for Value {
            fn from($name: $type) -> Self {
                $value
            }
        })*
    };
}

values! {
    number: i64 => Self::Integer(number),
    number: u32 => Self::Integer(number.into()),
    number: f64 => Self::Real(number),
    time: Duration => Self::Integer(time.as_millis() as i64),
    id: Uuid => Self::Text(Some(id.to_string())),
    text: &str => Some(text.to_owned()).into(),
    text: String => Some(text).into(),
    // PostgreSQL's text cannot hold a NUL.
    text: Option<String> => Self::Text(text.map(|text| text.replace('\0', "\u{FFFD}"))),
    json: &Packed => json.0.to_vec().into(),
    json: Option<&Packed> => json.map_or(Self::Bytes(None), Self::from),
    bytes: Vec<u8> => Self::Bytes(Some(bytes)),
    bytes: Option<Vec<u8>> => Self::Bytes(bytes),
}

pub enum Row {
    Sqlite(SqliteRow),
    Postgres(PgRow),
}

impl Row {
    pub fn get<T>(&self, column: &str) -> Result<T, StoreError>
    where
        T: for<'r> Decode<'r, Sqlite> + Type<Sqlite> + for<'r> Decode<'r, Postgres> + Type<Postgres>,
    {
        Ok(match self {
            Self::Sqlite(row) => row.try_get(column)?,
            Self::Postgres(row) => row.try_get(column)?,
        })
    }

    /// An id, or a variant by its name.
    pub fn parse<T: DeserializeOwned>(&self, column: &str) -> Result<T, StoreError> {
        self.parse_optional(column)?.ok_or_else(|| damaged(column))
    }

    pub fn parse_optional<T: DeserializeOwned>(&self, column: &str) -> Result<Option<T>, StoreError> {
        let parse = |text: String| T::deserialize(text.into_deserializer()).map_err(|_: value::Error| damaged(column));
        self.get::<Option<String>>(column)?.map(parse).transpose()
    }

    pub fn time(&self, column: &str) -> Result<Time, StoreError> {
        self.optional_time(column)?.ok_or_else(|| damaged(column))
    }

    pub fn optional_time(&self, column: &str) -> Result<Option<Time>, StoreError> {
        let time = |millisecond| Timestamp::from_millisecond(millisecond).map(Time).map_err(|_| damaged(column));
        self.get::<Option<i64>>(column)?.map(time).transpose()
    }
}

pub fn damaged(column: &str) -> StoreError {
    StoreError(format!("the column {column} holds a value that this version cannot read"))
}
