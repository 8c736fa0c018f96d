package dev.sluice.kafka.worker.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.apache.kafka.common.utils.Bytes;

/**
 * A store key, or the prefix of several: a kind, then texts and numbers. Texts carry their length, so no id can pass for
 * another's prefix, and numbers are big-endian, so keys sort by them.
 */
public final class Key {
    /** What is stored. The tags are part of the stored format. */
    public enum Kind {
        /** By stream: its {@link StreamHeader}. */
        HEAD('H'),
        /** By stream and batch: a batch that is still arriving. */
        UNFINISHED('U'),
        /** By stream, slot and index: a chunk's points. */
        CHUNK('C'),
        /** By stream and version: an applied batch, and the slot of its chunks. */
        LOG('L'),
        /** By stream and request: a pending or standing request. */
        JOB('J'),
        /** By stream and track: where a track's log of memberships stands. */
        TRACK('T'),
        /** By stream, track and number: a change of membership. */
        MEMBERS('M'),
        /** By stream, subject and id: a batch or request that has had its receipt. */
        SEEN('S'),
        /** By time, stream, subject and id: when to forget a {@link #SEEN}. */
        EXPIRY('X'),
        /** By stream, if it has a window in time: when its last batch came. */
        ARRIVAL('A'),
        /** By stream, if it has any: its {@link Columns}, as a blob. */
        COLUMNS('D'),
        /** By stream: the version that its last result is for. */
        RESULT('R'),
        /** By stream and request: points that are being assigned. */
        ASSIGNING('N'),
        /** By stream and request: their request, as a blob. */
        ASSIGN_REQUEST('P'),
        /** By stream and number: a message that waits until the stream's points are in memory, as a blob. */
        DEFERRED('Q'),
        /** By stream, while it has such messages: which numbers they have. */
        BACKLOG('B'),
        /** By stream, while its log is being rewritten: the slot that is being filled. */
        REWRITE('W'),
        /** By stream, if it has any: its {@link Provenance}. */
        PROVENANCE('V'),
        /** By stream, and then by cluster, name or point: its {@link StoredNames}. */
        NAME('I'),
        /** By stream, if it has had any: its themes, as a blob. */
        THEMES('Y'),
        /** Once in a store that has had requests: the worker that last ran them. */
        OWNER('O'),
        /** Once in each store: how many other keys it has. */
        TALLY('Z');

        private final byte tag;

        Kind(char tag) {
            this.tag = (byte) tag;
        }

        public Key key() {
            return new Key(new byte[] {tag});
        }

        public Key of(String stream) {
            return key().and(stream);
        }
    }

    private final byte[] bytes;

    Key(byte[] bytes) {
        this.bytes = bytes;
    }

    public static Key ofSlot(long slot) {
        return new Key(new byte[0]).and(slot);
    }

    public Key and(String text) {
        byte[] encoded = text.getBytes(UTF_8);
        return new Key(
                extended(4 + encoded.length).putInt(encoded.length).put(encoded).array());
    }

    public Key and(long number) {
        return new Key(extended(8).putLong(number).array());
    }

    public Bytes bytes() {
        return Bytes.wrap(bytes);
    }

    private ByteBuffer extended(int by) {
        return ByteBuffer.wrap(Arrays.copyOf(bytes, bytes.length + by), bytes.length, by);
    }
}
