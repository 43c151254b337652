"""Whole days in a browser, in Spanish, with no terminal after the start."""

import zipfile
from pathlib import Path

import openpyxl
from playwright.sync_api import expect
from support import render, until
from support.emulators import Zebra
from support.measure import pdf_text
from support.station import numbers


def add_printer(person, name, printer):
    person.click("Añadir una impresora")
    person.sees("Tipo de impresora")
    person.type("Un nombre para ella", name)
    person.type("Dirección", printer.address)
    person.confirm("Guardar")
    person.sees(f"{name} está guardada")


def arrive(person, server, name, block, printer):
    person.page.goto(server.url)
    given = {"Incidente": "Pisco", "Su nombre": name, "Prefijo telefónico": "51", "Escenario": "A", "Bloque": block}
    for label, text in (given | {"Nombre de este portátil": f"Morgue de {name}"}).items():
        person.type(label, text)
    person.looks("welcome")
    person.click("Continuar")
    add_printer(person, "tags", printer)
    person.sees("Zebra (ZPL) · 100x62")
    person.click("Imprimir una prueba")
    until(lambda: printer.scanned() == ["TEST-0/1"])
    person.click("Empezar a trabajar")
    person.sees("País: Perú")


def print_by_hand(person, number):
    person.go("Marcas")
    person.choose("Tipo", "Etiqueta PM o AM")
    person.type("Número PM o AM", number)
    person.choose("Enviar a", "Impresora: tags")
    person.click("Imprimir")
    person.sees("Nunca se emitió")


def send(giver, taker):
    giver.go("Registro")
    taker.go("Registro")
    taker.give("Importar el archivo", giver.download(lambda: giver.click("Exportar para otra estación")))
    taker.sees("Números nuevos: ")


def test_a_mortuary_day_at_two_stations(people, serve, monkeypatch, tmp_path):
    def station(name):
        monkeypatch.setenv("MARKINGS_HOME", str(tmp_path / name))
        return people("es-PE"), serve()

    (jose, first), (ana, second) = station("first"), station("second")
    with Zebra() as printer, Zebra() as spare, Zebra() as anas:
        arrive(jose, first, "José Quispe", "1-199", printer)
        jose.type("Cuántos", "7")
        jose.sees("PM51-0001-A a PM51-0007-A")
        jose.sees("en el bloque 1-199: 192")
        jose.looks("issue")
        jose.click("Emitir estos números…")
        jose.sees("No se podrán dar nunca más")
        jose.looks("issue-sure")
        jose.confirm("Emitir e imprimir")
        until(lambda: len(printer.labels) == 8)

        jose.scan("PM51'0007'A")  # on a Spanish keyboard
        jose.click("Reimprimir")
        jose.type("Motivo de la reimpresión", "Rota")
        jose.sees("100 × 62 mm")
        jose.looks("reprint")
        jose.confirm("Imprimir")
        jose.click("Añadir una muestra")
        jose.confirm("Imprimir")
        jose.click("Añadir una parte")
        jose.sees("Quedan después de estos en el bloque 1-199: 191")
        jose.confirm("Emitir e imprimir")
        jose.sees("Va con")
        jose.looks("find")
        jose.type("Número PM o AM", "3")
        jose.page.keyboard.press("Enter")
        expect(jose.page.locator("#found h2")).to_have_text("PM51-0003-A")
        until(lambda: len(printer.labels) == 11)
        jose.click("Anular")
        jose.type("Motivo", "Etiqueta quemada")
        jose.confirm("Anular para siempre")
        jose.sees("PM51-0003-A está anulado")

        printer.fault = "cover-open"
        jose.go("Números nuevos")
        jose.sees("La impresora tags está parada")
        jose.type("Cuántos", "1")
        jose.click("Emitir estos números…")
        jose.confirm("Emitir e imprimir")
        jose.go("Impresoras")
        add_printer(jose, "repuesto", spare)
        jose.looks("printers")
        jose.click("Pasar a otra impresora")
        jose.choose("Enviar a", "Impresora: repuesto")
        jose.confirm("Pasar")
        until(spare.scanned)

        arrive(ana, second, "Ana Núñez", "200-399", anas)
        print_by_hand(ana, "PM51-0199-A")
        ana.looks("unissued")
        ana.confirm("Volver")
        print_by_hand(ana, "PM51-0005-A")
        ana.confirm("Son correctos: imprimir")
        until(lambda: len(anas.labels) == 2)
        send(ana, jose)
        jose.sees("pueden estar en dos cuerpos: 1")
        jose.sees("Ana Núñez")
        jose.looks("register")
        jose.click("Resolver el conflicto")
        jose.type("Qué encontró", "Un solo cuerpo")
        jose.confirm("Está resuelto")
        send(jose, ana)
        ana.sees("En total: 9")
        expect(ana.page.locator("#clashes")).to_be_empty()

    issued = [number.replace("44", "51") for number in numbers(1, 9)]
    assert printer.scanned()[1:] == [*issued[:7], issued[6], issued[6], issued[7]]
    assert (spare.scanned(), anas.scanned()[1:]) == ([issued[8]], [issued[4]])

    jose.click("Anotar un talonario preimpreso")
    jose.type("Primer número", "PM51-0900")
    jose.type("Cuántos", "2")
    jose.confirm("Guardar")
    Path("form.pdf").write_bytes(render({"kind": "form", "form": "extrication"}))
    jose.click("Formularios numerados")
    jose.give("Su formulario", "form.pdf")
    jose.type("Primer número", issued[0])
    assert issued[0] in pdf_text(jose.download(lambda: jose.confirm("Descargar")).read_bytes())[0]
    rows = list(
        openpyxl.load_workbook(jose.download(lambda: jose.click("Lista para la policía (Excel)"))).active.values
    )
    assert (len(rows), rows[3][:2], rows[3][5]) == (12, (issued[2], "Anulado"), "José Quispe")
    backup = jose.download(lambda: jose.click("Descargar una copia"))
    jose.sees("Última copia")
    jose.go("Ajustes")
    jose.type("De quién es", "José Quispe")
    jose.click("Crear un token")
    jose.sees("mk_")
    jose.looks("setup")
    jose.click("Revocar")
    jose.confirm("Revocar")

    first.kill()
    jose, third = station("third")
    jose.page.goto(third.url)
    jose.click("Restaurar una copia")
    jose.give("La copia de seguridad", backup)
    jose.type("Un bloque sin usar", "700-799")
    jose.click("Restaurar")
    jose.sees("En total: 11")
    jose.go("Números nuevos")
    jose.sees("PM51-0700-A")


def test_a_teams_preparation(people, serve):
    lea = people("es-PE")
    lea.page.goto(serve().url)
    lea.choose("Su trabajo", "Equipo de rescate")
    lea.type("Equipo", "PER01")
    lea.choose("Edición", "2027")
    lea.click("Continuar")
    lea.click("Empezar a trabajar")
    lea.sees("Crear una marca")
    lea.type("ID del área de trabajo", "PER01-0001")
    lea.sees("Tamaño real de la página")
    lea.looks("make")

    lea.go("Kit")
    lea.type("Cuántos", "2")
    lea.looks("kit")
    assert "stencil-team.pdf" in zipfile.ZipFile(lea.download(lambda: lea.click("Descargar el kit"))).namelist()

    lea.go("Números nuevos")
    lea.type("Cuántos", "2")
    lea.page.locator("#issue-form .choose-sheet").click()
    lea.type("Tamaño de un adhesivo", "99")
    lea.looks("sheets")
    lea.click("La mía no está: escribir sus medidas")
    lea.looks("measures")
    lea.page.keyboard.press("Escape")
    lea.page.get_by_role("button", name="avery-l7169").last.click()
    lea.click("Emitir estos números…")
    (sheet,) = pdf_text(lea.download(lambda: lea.confirm("Emitir y descargar")).read_bytes())
    assert "PER01-0002" in sheet

    Path("sitios.csv").write_text("Ref;Equipo;Nivel;Fecha;Ojo\nPER01-0001;PER01;2;03/04;Fuga de gas\n", "utf-8")
    lea.go("Desde archivo")
    lea.give("Suelte", "sitios.csv")
    lea.choose("Qué contiene la columna Ref", "ID del área de trabajo")
    expect(lea.page.locator("td.wrong")).to_have_count(1)
    lea.looks("list")
    lea.click("03/04 es el 3 de abril")
    expect(lea.page.locator("td.wrong")).to_have_count(0)
    lea.sees("pueden indicar aquí un peligro")
    lea.field("Qué contiene la columna Ojo").select_option("hazards")
    lea.sees("Sin errores")
    lea.field("Crear con ella").select_option("triage")
    (form,) = pdf_text(lea.download(lambda: lea.click("Descargar")).read_bytes())
    assert [text for text in ("PER01-0001", "03Apr", "Fuga de gas") if text not in form] == []
