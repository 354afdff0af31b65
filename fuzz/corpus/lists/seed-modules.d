app.o: http.h \
  my\ file.h
app.o: json.h \
  my\ file.h
app.o: bytes.h \
  my\ file.h
http.o: tls.h \
  my\ file.h
http.o: bytes.h \
  my\ file.h
json.o: bytes.h \
  my\ file.h
tls.o: bytes.h \
  my\ file.h
3  