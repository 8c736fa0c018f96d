package dev.sluice.data.formats;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** One of a workbook's XML files, element by element. Names are taken without their namespaces, and no DTD is read. */
final class XmlPart implements AutoCloseable {
    private final InputStream in;
    private final XMLStreamReader xml;

    /** The file is measured before it is parsed. */
    XmlPart(ZipFile zip, String name) throws IOException, XMLStreamException {
        ZipArchiveEntry entry = zip.getEntry(name);
        if (entry == null) {
            throw new FileNotFoundException(name + " is missing");
        }
        try (InputStream measured = zip.getInputStream(entry)) {
            SizeLimit.measure(measured);
        }
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        // Newer JDKs count each &amp; against these.
        factory.setProperty("jdk.xml.maxGeneralEntitySizeLimit", "0");
        factory.setProperty("jdk.xml.totalEntitySizeLimit", "0");
        in = zip.getInputStream(entry);
        xml = factory.createXMLStreamReader(in);
    }

    /** Goes to the start of the next element, if there is one. */
    boolean next() throws XMLStreamException {
        while (xml.hasNext()) {
            if (xml.next() == XMLStreamReader.START_ELEMENT) {
                return true;
            }
        }
        return false;
    }

    boolean is(String name) {
        return xml.getLocalName().equals(name);
    }

    /** Empty if there is none. */
    String attribute(String name) {
        String value = xml.getAttributeValue(null, name);
        return value == null ? "" : value;
    }

    /** Reads the rest of the element for its values and texts, without formulas or guides to pronunciation. */
    String values() throws XMLStreamException {
        StringBuilder values = new StringBuilder();
        boolean guide = false;
        for (int depth = 1; depth > 0; ) {
            int event = xml.next();
            boolean starts = event == XMLStreamReader.START_ELEMENT;
            if (starts && !guide && (is("v") || is("t"))) {
                values.append(xml.getElementText());
            } else if (starts || event == XMLStreamReader.END_ELEMENT) {
                guide = is("rPh") ? starts : guide;
                depth += starts ? 1 : -1;
            }
        }
        return values.toString();
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
