//! Statements and rows that fit both databases.

use std::sync::Arc;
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
    /// The labels of a row of `jobs`, as JSON.
    pub labels: &'static str,
}

/// SQL of our own, with every value of a user's bound to it as `$1`, `$2` and so on.
pub struct Statement {
    text: String,
    values: Vec<Value>,
}

pub enum Value {
    Integer(i64),
    Real(Option<f64>),
    Text(Option<String>),
    Bytes(Option<Arc<[u8]>>),
}

impl Statement {
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), values: Vec::new() }
    }

    pub fn bind(mut self, value: impl Into<Value>) -> Self {
        self.values.push(value.into());
        self
    }

    /// Adds SQL, and a value after it.
    pub fn append(mut self, text: &str, value: impl Into<Value>) -> Self {
        self.text = format!("{}{text}${}", self.text, self.values.len() + 1);
        self.bind(value)
    }

    pub fn append_some(self, text: &str, value: Option<impl Into<Value>>) -> Self {
        match value {
            Some(value) => self.append(text, value),
            None => self,
        }
    }

    /// Ends a bracket.
    pub fn close(mut self) -> Self {
        self.text.push(')');
        self
    }

    /// The bytes of the requests, results and cascades that it stores.
    pub fn data_bytes(&self) -> usize {
        self.values.iter().map(|value| if let Value::Bytes(Some(bytes)) = value { bytes.len() } else { 0 }).sum()
    }

    pub fn query<'q, Db: Database>(&self, dialect: &Dialect) -> Query<'q, Db, Db::Arguments>
    where
        i64: Encode<'q, Db> + Type<Db>,
        Option<f64>: Encode<'q, Db> + Type<Db>,
        Option<String>: Encode<'q, Db> + Type<Db>,
        Option<Vec<u8>>: Encode<'q, Db> + Type<Db>,
    {
        let text = self.text.replace("{now}", dialect.now).replace("{skip_locked}", dialect.skip_locked);
        let text = text.replace("{unflushed}", dialect.unflushed).replace("{labels}", dialect.labels);
        self.values.iter().fold(sqlx::query(AssertSqlSafe(text)), |query, value| match value {
            Value::Integer(value) => query.bind(*value),
            Value::Real(value) => query.bind(*value),
            Value::Text(value) => query.bind(value.clone()),
            Value::Bytes(value) => query.bind(value.as_deref().map(<[u8]>::to_vec)),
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
    number: f64 => Self::Real(Some(number)),
    number: Option<f64> => Self::Real(number),
    time: Duration => Self::Integer(time.as_millis() as i64),
    id: Uuid => Self::Text(Some(id.to_string())),
    text: &str => Some(text.to_owned()).into(),
    text: String => Some(text).into(),
    // PostgreSQL's text cannot hold a NUL.
    text: Option<String> => Self::Text(text.map(|text| text.replace('\0', "\u{FFFD}"))),
    json: &Packed => Self::Bytes(Some(Arc::clone(&json.0))),
    json: Option<&Packed> => json.map_or(Self::Bytes(None), Self::from),
    bytes: Vec<u8> => Some(bytes).into(),
    bytes: Option<Vec<u8>> => Self::Bytes(bytes.map(Arc::from)),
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

    /// From milliseconds. Zero if the clock has been set back.
    pub fn duration(&self, column: &str) -> Result<Duration, StoreError> {
        Ok(Duration::from_millis(self.get::<i64>(column)?.max(0) as u64))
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
