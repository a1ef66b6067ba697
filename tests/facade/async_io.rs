//! The async adapters, polled by hand over a carrier that is pending at every point.

use std::io;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::task::{Context, Poll, Wake, Waker, ready};

use rumple::bzip2::Bzip2;
use rumple::io::{AsyncReader, AsyncWriter};
use rumple::{Codec, Error, ErrorKind, Format};
use rumple_codec::testkit::data;
use tokio::io::{
    AsyncBufRead, AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader, ReadBuf,
};

/// Moves `piece_len` bytes at a time, and answers every call with `Pending` first.
#[derive(Default)]
struct Hesitant {
    bytes: Vec<u8>,
    piece_len: usize,
    has_hesitated: bool,
    is_shut_down: bool,
}

impl Hesitant {
    fn new(bytes: &[u8], piece_len: usize) -> Self {
        Self {
            bytes: bytes.to_vec(),
            piece_len,
            ..Self::default()
        }
    }

    fn hesitate(&mut self, context: &Context<'_>) -> Poll<()> {
        assert!(!self.is_shut_down, "used after its shutdown");
        self.has_hesitated = !self.has_hesitated;
        if self.has_hesitated {
            context.waker().wake_by_ref();
            return Poll::Pending;
        }
        Poll::Ready(())
    }
}

impl AsyncRead for Hesitant {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        output: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        ready!(self.hesitate(context));
        let count = self.piece_len.min(self.bytes.len()).min(output.remaining());
        output.put_slice(self.bytes.drain(..count).as_slice());
        Poll::Ready(Ok(()))
    }
}

impl AsyncWrite for Hesitant {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        ready!(self.hesitate(context));
        let count = self.piece_len.min(bytes.len());
        self.bytes.extend(&bytes[..count]);
        Poll::Ready(Ok(count))
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.hesitate(context).map(Ok)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        ready!(self.hesitate(context));
        self.is_shut_down = true;
        Poll::Ready(Ok(()))
    }
}

#[derive(Default)]
struct Woken(AtomicBool);

impl Wake for Woken {
    fn wake(self: Arc<Self>) {
        self.0.store(true, SeqCst);
    }
}

/// Polls `future` once and then drops it, which cancels it if it is pending.
fn poll_once<T>(future: impl Future<Output = T>) -> Option<T> {
    let woken = Arc::new(Woken::default());
    let waker = Waker::from(Arc::clone(&woken));
    match pin!(future).poll(&mut Context::from_waker(&waker)) {
        Poll::Ready(output) => Some(output),
        Poll::Pending => {
            assert!(woken.0.load(SeqCst), "pending with no wake-up");
            None
        }
    }
}

fn retry<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    std::iter::repeat_with(&mut attempt)
        .flatten()
        .next()
        .unwrap()
}

fn read_all(reader: &mut (impl AsyncBufRead + Unpin), read: &mut Vec<u8>) -> io::Result<()> {
    let mut piece = [0; 700];
    loop {
        match retry(|| poll_once(reader.read(&mut piece)))? {
            0 => return Ok(()),
            count => read.extend(&piece[..count]),
        }
    }
}

fn write_all(writer: &mut (impl AsyncWrite + Unpin), bytes: &[u8]) -> io::Result<()> {
    for mut rest in bytes.chunks(50_000) {
        while !rest.is_empty() {
            rest = &rest[retry(|| poll_once(writer.write(rest)))?..];
        }
        retry(|| poll_once(writer.flush()))?;
    }
    retry(|| poll_once(writer.shutdown()))
}

#[test]
fn nothing_is_lost_when_every_call_is_pending_and_cancelled() {
    let threaded = Bzip2::default().level(1).unwrap().threads(2).boxed();
    let codecs = Format::ALL.iter().map(|format| format.boxed());
    for codec in codecs.chain([threaded]) {
        for (len, piece_len) in [(0, 1), (500, 1), (220_000, 5000)] {
            let plain = data::text(len, 1);
            let packed = codec.encode(&plain).unwrap();
            for (mut coder, input, wanted) in [
                (codec.encoder(), &plain, &packed),
                (codec.decoder(), &packed, &plain),
            ] {
                let source = BufReader::new(Hesitant::new(input, piece_len));
                let mut read = Vec::new();
                read_all(&mut AsyncReader::new(&mut coder, source), &mut read).unwrap();
                assert!(read == *wanted);

                coder.reset();
                let mut writer = AsyncWriter::new(coder, Hesitant::new(b"", piece_len));
                write_all(&mut writer, input).unwrap();
                assert!(writer.get_ref().is_shut_down && writer.get_ref().bytes == *wanted);
            }
        }
    }
}

#[test]
fn finishing_leaves_the_carrier_open_and_dropping_leaves_the_stream_cut() {
    for finishes in [false, true] {
        let mut carrier = Hesitant::new(b"", 9);
        let mut writer =
            AsyncWriter::new(Format::Bzip2.encoder(), &mut carrier).flush_ends_block(true);
        assert_eq!(retry(|| poll_once(writer.write(b"sent"))).unwrap(), 4);
        retry(|| poll_once(writer.flush())).unwrap();
        if finishes {
            retry(|| poll_once(writer.try_finish())).unwrap();
        }
        drop(writer);
        let mut plain = Vec::new();
        let decoded = Format::Bzip2.decode_into(&carrier.bytes, &mut plain, 4);
        assert_eq!(
            (decoded.is_ok(), &plain[..], carrier.is_shut_down),
            (finishes, &b"sent"[..], false)
        );
    }
}

#[test]
fn finishing_and_abandoning_give_the_carrier_back() {
    let [finished, abandoned] = [(); 2].map(|()| {
        let mut writer = AsyncWriter::new(Format::Bzip2.encoder(), Vec::new());
        poll_once(writer.write_all(b"sent")).unwrap().unwrap();
        writer
    });
    let whole = poll_once(finished.finish()).unwrap().unwrap();
    assert_eq!(whole, Format::Bzip2.encode(b"sent").unwrap());
    assert!(Format::Bzip2.decode(&abandoned.abandon()).is_err());
}

#[test]
fn errors_arrive_after_the_bytes_before_them() {
    let packed = Format::Huffman.encode(b"whole").unwrap();
    let kind = |error: io::Error| error.downcast::<Error>().unwrap().kind();
    let (cut, trailed) = (
        &packed[..packed.len() - 1],
        &[&packed[..], b"junk"].concat()[..],
    );
    for (input, wanted) in [
        (cut, ErrorKind::Truncated),
        (trailed, ErrorKind::TrailingData),
    ] {
        let mut read = Vec::new();
        let error = read_all(
            &mut AsyncReader::new(Format::Huffman.decoder(), input),
            &mut read,
        );
        assert_eq!(
            (kind(error.unwrap_err()), &read[..]),
            (wanted, &b"whole"[..])
        );
    }
    let mut writer = AsyncWriter::new(Format::Huffman.decoder(), Hesitant::new(b"", 2));
    assert_eq!(
        kind(write_all(&mut writer, cut).unwrap_err()),
        ErrorKind::Truncated
    );
    assert_eq!(writer.get_ref().bytes, b"whole");
}

#[test]
fn a_carrier_that_is_always_ready_does_not_hold_the_thread() {
    let flood = Format::Bzip2.encode(b"").unwrap().repeat(100_000);
    let mut reader = AsyncReader::new(Format::Bzip2.decoder(), &flood[..]);
    assert!(poll_once(reader.read(&mut [0])).is_none());
    assert_eq!(reader.totals().consumed, 256 << 10);

    let bomb = Format::Bzip2.encode(&vec![0; 5 << 20]).unwrap();
    let mut writer = AsyncWriter::new(Format::Bzip2.decoder(), Vec::new());
    assert!(poll_once(writer.write_all(&bomb)).is_none());
    assert_eq!(writer.get_ref().len(), 512 << 10);
}
